import assert from "node:assert/strict";
import { oneLine } from "../../../src/agents/text";
import { buttonsFor } from "../../../src/editor/attention/buttons";
import { placesFor } from "../../../src/editor/attention/delivery";
import { desktopInvocation } from "../../../src/editor/attention/desktop";
import { countTasks, summarize } from "../../../src/editor/attention/summary";
import { menuOf } from "../../../src/editor/panel/menu";
import { pathsIn } from "../../../src/editor/sessions/paths";
import { taskSchema } from "../../../src/model/task";

function aTask(fields: object) {
  const base = { id: 1, uuid: "u", identifier: "W1", title: "A", column: "a", position: 1, createdAt: 1, updatedAt: 1 };
  return taskSchema.parse({ ...base, ...fields });
}

const session = (state: string, more = {}) => ({
  session: { agent: "claude", mode: "default", state, process: { id: "p", pid: 1 }, ...more },
});
const asking = (kind: string) => session("waiting", { request: { id: "q1", kind, summary: "rm -rf dist" } });
const stoppedBy = (outcome: string) => ({
  error: { message: "It stayed.", run: "r1", blocked: "review" },
  runs: [{ id: "r1", label: "npm test", kind: "gate", source: "after_doing", outcome, startedAt: 1 }],
});
const titles = (kind, fields: object) => buttonsFor(kind, aTask(fields)).map(({ title }) => title);

describe("a notice", () => {
  it("offers a failed gate's output, to the person and to the agent, and the override", () => {
    const fields = { ...stoppedBy("failed"), ...session("idle") };
    assert.deepEqual(titles("error", fields), ["Show output", "Send to agent", "Move anyway"]);
  });

  it("does not offer to send output to a task that never had an agent", () => {
    assert.deepEqual(titles("error", stoppedBy("failed")), ["Show output", "Move anyway"]);
  });

  it("offers to raise the limit after a gate's timeout", () => {
    assert.deepEqual(titles("error", stoppedBy("timedOut")), ["Show output", "Raise the limit", "Move anyway"]);
  });

  it("offers Always Allow with the rule, for the request that it shows", () => {
    const request = { id: "q1", kind: "permission", summary: "Bash npm test", rules: ["Bash(npm test *)"] };
    const { title, argument } = buttonsFor("waiting", aTask(session("waiting", { request }))).at(-1);
    assert.deepEqual(
      [title, argument],
      ["Always Allow Bash(npm test *)", { request: "q1", allow: true, always: true }],
    );
  });

  it("offers only a retry when no gate was involved", () => {
    assert.deepEqual(titles("error", { error: { message: "It crashed." } }), ["Show task", "Retry"]);
  });

  it("offers the merge tool or the agent for a landing that conflicts", () => {
    const fields = { ...stoppedBy("failed"), conflicts: [{ files: ["a"] }] };
    const runs = fields.runs.map((run) => ({ ...run, conflicted: true }));
    assert.deepEqual(titles("error", { ...fields, runs }), ["Open merge tool", "Send to agent"]);
  });

  it("takes no button from the words of an error", () => {
    const error = { message: "The agent said: it conflicts with main, or turn worktrees off." };
    assert.deepEqual(titles("error", { error, conflicts: [{ files: ["a"] }] }), ["Show task", "Retry"]);
  });

  it("ties Allow and Deny to the request that it showed", () => {
    const [allow, deny] = buttonsFor("waiting", aTask(asking("guard")));
    assert.deepEqual(allow.argument, { request: "q1", allow: true });
    assert.deepEqual(deny.argument, { request: "q1", allow: false });
  });

  it("offers to complete a claimed task whose agent stopped without saying so", () => {
    const fields = { claim: { at: 1 }, ...session("idle", { lastTurn: "done" }) };
    assert.deepEqual(titles("waiting", fields), ["Open terminal", "Mark as complete"]);
  });

  it("points to the terminal for a question that only it can answer", () => {
    assert.deepEqual(titles("waiting", asking("terminal")), ["Open terminal"]);
  });
});

describe("where a notice is shown", () => {
  const atTheBoard = { wantsNotifying: true, isWindowFocused: true, isBoardInFront: true, isLocal: true };
  const kinds = ["info", "error", "waiting", "plan", "finished", "review"] as const;
  const shownIn = (place: "editor" | "desktop", changes: object, fields: object = asking("terminal")) =>
    kinds.filter((kind) => placesFor(kind, aTask(fields), { ...atTheBoard, ...changes }).includes(place));

  it("leaves questions to the cards while their board is in front", () => {
    assert.deepEqual(shownIn("editor", {}), ["info", "error"]);
  });

  it("shows everything when another tab or another window is in front", () => {
    assert.deepEqual(shownIn("editor", { isBoardInFront: false }), kinds);
    assert.deepEqual(shownIn("editor", { isWindowFocused: false }), kinds);
  });

  it("uses the desktop only for a person who is at it, and away from the editor", () => {
    assert.deepEqual(shownIn("desktop", { isWindowFocused: false }), kinds.slice(1));
    assert.deepEqual(shownIn("desktop", { isWindowFocused: false, isLocal: false }), []);
    assert.deepEqual(shownIn("desktop", { isBoardInFront: false }), []);
  });

  it("drops what is routine with Notify off, but not a guard's question", () => {
    const off = { wantsNotifying: false, isWindowFocused: false };
    assert.deepEqual(shownIn("editor", off), ["info", "error", "plan", "review"]);
    assert.ok(shownIn("editor", off, asking("guard")).includes("waiting"));
    assert.deepEqual(shownIn("desktop", off), []);
  });
});

describe("the status bar", () => {
  it("counts each task once, under whoever has the next move", () => {
    const tasks = [
      session("working"),
      { checking: { id: "m", to: "b" } },
      { ...session("working"), error: { message: "A hook failed." } },
      session("queued", { process: undefined }),
      session("idle"),
    ];
    assert.equal(summarize(countTasks(tasks.map(aTask))), "2 working · 1 waiting · 1 queued");
  });
});

describe("a card's menu", () => {
  it("offers Suspend for a running agent and Resume for a suspended one", () => {
    const both = ["suspendSession", "resumeSession"];
    const offered = (fields: object) => both.filter((name) => menuOf(aTask(fields)).includes(name));
    assert.deepEqual(offered(session("idle")), ["suspendSession"]);
    assert.deepEqual(offered(session("suspended", { process: undefined })), ["resumeSession"]);
    assert.deepEqual(offered({}), []);
  });
});

describe("a desktop notification", () => {
  const text = `-e "$(touch x)" <b>\\n`;

  it("passes the words to macOS as arguments after the script", () => {
    assert.deepEqual(desktopInvocation("darwin", "Jidoka", text).args.slice(-3), ["--", "Jidoka", text]);
  });

  it("passes the words to Windows in the environment", () => {
    const { args, env } = desktopInvocation("win32", "Jidoka", text);
    assert.equal(env?.JIDOKA_TEXT, text);
    assert.doesNotMatch(args.join(" "), /touch/);
  });

  it("keeps the words from becoming a flag or markup on Linux", () => {
    const { args } = desktopInvocation("linux", "Jidoka", text);
    assert.deepEqual(args.slice(-3), ["--", "Jidoka", `-e "$(touch x)" &lt;b>\\\\n`]);
  });
});

describe("a line in an agent's tab", () => {
  it("names files by relative paths, with or without a line number", () => {
    const found = pathsIn("Write(src/日本語.ts), see .env.local:12. Not /etc/hosts or words.");
    assert.deepEqual(found, [
      { path: "src/日本語.ts", line: 1, startIndex: 6, length: 10 },
      { path: ".env.local", line: 12, startIndex: 23, length: 13 },
    ]);
  });
});

describe("a title in a tab's name", () => {
  it("is one line with no escape, and is cut between characters", () => {
    assert.equal(oneLine("a\r\n\x1b[2Jb", 40), "a [2Jb");
    assert.equal(oneLine("😀😀😀😀", 3), "😀😀…");
  });
});
