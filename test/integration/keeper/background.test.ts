import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  aClaude,
  aHold,
  aRepo,
  type Conversation,
  call,
  repoAt,
  type Script,
  steps,
  until,
  write,
} from "../../support";
import { aKeeper } from "../../support/agents";
import { type Project, useProjects } from "../../support/runtime";
import { columnsWith } from "../../support/scenario";

const inBackground = (command: string) => call("Bash", { command, run_in_background: true });
const isWoken = ({ news }: Conversation) => news.includes("<task-notification>");
const isSubagent = ({ request }: Conversation) => JSON.stringify(request.messages[0]).includes("Do the rest");

describe("Claude Code's background work", function () {
  this.timeout(120_000);
  const aProject = useProjects();
  const hooks = [{ type: "execute-ai" }, { type: "move-task", target: "hold" }];
  const allow = ["Bash", "Workflow"];

  async function building(script: Script, settings: object = {}) {
    const claude = await aClaude(script);
    const columns = columnsWith({ build: { hooks } });
    const project = await aProject({ claude, settings: { columns, agent: { allow }, ...settings } });
    await project.do.createTask({ title: "Build it", column: "build" });
    const task = await waitsFor(project);
    return { claude, project, request: task.session.request, worktree: repoAt(task.worktreePath) };
  }

  async function waitsFor(project: Project, other?: string) {
    const task = await project.until("W1", ({ session }) => session?.request && session.request.id !== other);
    assert.deepEqual([task.column, task.agentState, task.session.request.kind], ["build", "working", "background"]);
    return task;
  }

  it("holds the card and its validation until a command has ended, and takes a person's message meanwhile", async () => {
    const command = "until [ -e go ]; do sleep 0.1; done; echo built >built.txt";
    const { claude, project, request, worktree } = await building(
      (talk) =>
        isWoken(talk) ? "It is built." : talk.prompts.length > 1 ? "Soon." : steps(inBackground(command))(talk),
      { validation: { onStop: { files: ["built.txt"] } } },
    );
    assert.equal(request.summary, command);

    await project.reload();
    await project.do.sendMessage({ task: "W1", text: "How far?" });
    await waitsFor(project, request.id);
    assert.equal(claude.model.requests.at(-1).prompt.trim(), "How far?");

    worktree.write({ go: "" });
    const { session } = await project.until("W1", ({ column }) => column === "hold");
    assert.deepEqual([worktree.read("built.txt"), session.lastMessage], ["built\n", "It is built."]);
    assert.equal(claude.model.requests.length, 4, "validation never complained");
  });

  const script =
    "export const meta = { name: 'rest', description: 'The rest', phases: [] }\nawait agent('Do the rest')";
  for (const [summary, start] of [
    ["subagent: The rest", call("Agent", { description: "The rest", prompt: "Do the rest" })],
    ["workflow: The rest", call("Workflow", { script })],
  ] as const) {
    it(`waits for its ${summary}, with a person's message but not the workflow's`, async () => {
      const hold = aHold();
      const { claude, project, request, worktree } = await building((talk) => {
        if (isSubagent(talk))
          return talk.request.messages.some(({ role }) => role === "assistant") ? "Done." : hold.promise;
        return talk.prompts.length > 1 || isWoken(talk) ? "Noted." : steps(start)(talk);
      });
      assert.equal(request.summary, summary);
      await project.do.moveTask({ task: "W1", column: "check" });
      await project.do.sendMessage({ task: "W1", text: "How far?" });
      const { messages } = await project.until("W1", (task) => task.messages.length < 2 && task.session.request);
      assert.equal(messages[0].text, "Review Build it.");

      hold.release(write(join(worktree.path, "rest.txt"), "x"));
      await until(() => claude.model.requests.at(-1).prompt.includes("Review Build it."));
      assert.ok(existsSync(join(worktree.path, "rest.txt")));
      assert.ok(claude.model.requests.slice(0, -1).some(isWoken));
    });
  }

  it("goes on when the person stops waiting, with validation, and is not held by that command again", async () => {
    const { project, worktree } = await building(
      (talk) => steps(talk.prompts.length > 1 ? write("built.txt", "built") : inBackground("sleep 999"))(talk),
      { validation: { onStop: { files: ["built.txt"] } } },
    );
    await project.do.answerRequest({ task: "W1", allow: true });
    await project.until("W1", ({ column }) => column === "hold");
    assert.equal(worktree.read("built.txt"), "built");
  });

  it("ends the turn when the person stops the command in the terminal", async () => {
    const claude = await aClaude(steps(inBackground("sleep 999"), "It runs."));
    const repo = aRepo();
    claude.trust(repo);
    const keeper = await aKeeper(repo.path, claude.env, { claude: { command: claude.command } });
    try {
      const agent = await keeper.start({ prompt: "Go on", settings: { agent: { allow } } });
      const tab = agent.open();
      await until(() => agent.all("working").at(-1)?.background);
      tab.write("/tasks\r");
      await tab.shows("x to stop");
      await until(() => !tab.text().includes("x to stop") || void tab.write("x"));
      assert.deepEqual(await agent.next("turnEnded"), { type: "turnEnded", outcome: "done", message: "It runs." });
    } finally {
      await keeper.close();
    }
  });
});
