import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { aRepo, until } from "../support";
import { type Editor, useEditor } from "../support/editor";

const columns = [
  { id: "todo", name: "Todo", role: "backlog", hooks: [{ type: "refine-prompt", agent: "refiner" }] },
  { id: "ready", name: "Ready", role: "ready" },
  { id: "build", name: "Build", role: "doing" },
  { id: "check", name: "Check", role: "review" },
  { id: "done", name: "Done", role: "done" },
];
const profiles = {
  line: { command: process.execPath, args: [join(__dirname, "../fixtures/line-agent.cjs"), "{{prompt}}"] },
  refiner: { command: "sh", args: ["-c", "echo '## Requirements'", "{{prompt}}"] },
};

describe("the buttons of a card", () => {
  const repo = aRepo({ ".stride.md": "## after_doing\n\n```bash\necho not ready yet\ntest -e ok.txt\n```\n" });
  let editor: Editor;
  useEditor(
    () => ({
      folder: repo.path,
      settings: {
        "jidoka.columns": columns,
        "jidoka.agent.default": "line",
        "jidoka.agent.profiles": profiles,
        "jidoka.agent.prompt": "write same.txt",
        "jidoka.claim.stages": { enrich: { enabled: false } },
      },
    }),
    (started) => (editor = started).openBoard(),
  );

  const details = () => editor.board.getByRole("complementary");
  const press = (name: string, within = details()) => within.getByRole("button", { name, exact: true }).first().click();
  const open = async (task: string, tab: string) => {
    await editor.command("notifications.clearAll");
    await editor.command("jidoka.openBoard", { task, tab });
    await details()
      .getByRole("tab", { name: new RegExp(`^${tab}`, "i"), selected: true })
      .waitFor();
  };
  const told = (task: string, text: string) =>
    until(async () => (await editor.terminalText(task)).includes(text), text);

  it("restore a description that was refined", async () => {
    await editor.createTask({ title: "Refined", description: "mine" });
    await editor.untilTask("W1", { description: "## Requirements" });
    await open("W1", "task");
    await press("Restore Original Description");
    await editor.untilTask("W1", { description: "mine" });
  });

  it("claim a task, rerun its failed gate, send that to the agent, and retry the move", async () => {
    await editor.createTask({ title: "Claimed", column: "ready", needsReview: true });
    await press("Claim Next", editor.board);
    const { worktreePath } = await editor.untilTask("W2", { column: "build", agentState: "idle" });
    await editor.command("jidoka.moveTask", { task: "W2", column: "check" });

    await open("W2", "runs");
    await press("Rerun");
    await until(async () => (await editor.task("W2")).runs.filter(({ outcome }) => outcome === "failed").length === 2);
    await press("Send to Agent");
    await told("W2", "not ready yet");
    writeFileSync(join(worktreePath, "ok.txt"), "");
    await press("Retry");
    await editor.untilTask("W2", { column: "check" });
  });

  it("request changes, and reject", async () => {
    await open("W2", "evidence");
    await details().getByRole("textbox", { name: "Review notes" }).fill("Be-warmer");
    await press("Request Changes");
    await told("W2", "Be-warmer");

    const { worktreePath } = await editor.untilTask("W2", { column: "build", agentState: "idle" });
    await editor.command("jidoka.moveTask", { task: "W2", column: "check" });
    await open("W2", "evidence");
    await press("Reject");
    await editor.page.locator(".monaco-dialog-box").getByRole("button", { name: "Reject" }).click();
    const { savedWork } = await editor.untilTask("W2", { column: "ready" });
    assert.deepEqual([existsSync(worktreePath), savedWork.length], [false, 1]);
  });

  it("show that two cards conflict, and land one of them", async () => {
    for (const task of ["W1", "W2"]) {
      await editor.command("jidoka.moveTask", { task, column: "build" });
      const { worktreePath } = await editor.untilTask(task, { agentState: "idle" });
      writeFileSync(join(worktreePath, "ok.txt"), task);
      await open(task, "evidence");
    }
    await details().getByText("Conflicts with W1", { exact: true }).waitFor();
    await editor.screenshot("actions-conflict");
    await open("W1", "evidence");
    await press("Land");
    await until(() => repo.read("ok.txt") === "W1");
    assert.equal(repo.git("status", "--porcelain"), "");
  });
});
