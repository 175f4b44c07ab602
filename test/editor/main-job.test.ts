import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { presets } from "../../src/model/presets";
import { aClaude, aRepo, type Claude, planning, repoAt, type Script, until, write } from "../support";
import { type Editor, useEditor } from "../support/editor";

const TITLE = "Add a greeting";

/** Plans and builds the first card, and answers anything else in one line. */
const greeter: Script = (conversation) => {
  const { prompt, results } = conversation;
  if (!prompt.startsWith(TITLE)) return "Understood.";
  if (results.some(({ input }) => input.content === "Hello\n")) return "The greeting is written.";
  return planning(conversation, "# Greeting\n\nWrite greeting.txt.") ?? write("greeting.txt", "Hello\n");
};

describe("the main job", function () {
  // Each test goes on from where the last one left the board.
  this.bail(true);
  const repo = aRepo();
  let claude: Claude;
  let editor: Editor;
  let firstAgent: number[];

  useEditor(
    async () => ({ folder: repo.path, claude: (claude = await aClaude(greeter)) }),
    (started) => (editor = started).palette("Jidoka: Open Board"),
  );

  const agents = () => editor.processes().flatMap(({ pid, command }) => (/^\S*claude( |$)/.test(command) ? pid : []));
  const heard = (text: string) => until(() => claude.model.requests.find(({ prompt }) => prompt.includes(text)), text);

  async function dragInto(task: string, column: string) {
    await editor.drag(task, column);
    await editor.column(column).locator(`[data-task="${task}"]`).waitFor();
  }

  it("is installed without the demo or its scripted model", async () => {
    const folder = await editor.evaluate((api) => api.extensions.getExtension("jidoka.jidoka").extensionPath);
    const code = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
      /\.(js|ts|json)$/.test(name),
    );
    const isOfDemo = (name: string) =>
      /scripted model|demo-shop|WELCOME10/i.test(readFileSync(join(folder, name), "utf8"));
    assert.ok(code.includes(join("dist", "extension.js")));
    assert.deepEqual(code.filter(isOfDemo), []);
  });

  it("plans a card that is dragged to Planning, moves it to Executing and builds it in its worktree", async () => {
    await editor.createTask({ title: TITLE });
    await editor.drag("W1", "planning");

    const task = await editor.untilTask("W1", { column: "executing", agentState: "idle" });
    await editor.column("executing").getByText(TITLE).waitFor();
    const worktree = repoAt(task.worktreePath as string);
    assert.ok(worktree.path.startsWith(`${repo.path}.worktrees`), worktree.path);
    assert.equal(worktree.read("greeting.txt"), "Hello\n");
    assert.equal(worktree.git("status", "--porcelain"), "?? greeting.txt");
    assert.equal(worktree.git("branch", "--show-current"), task.branch);
    assert.ok(claude.model.requests[0]?.planFile, "the agent started in plan mode");
    assert.match(JSON.stringify(task.plan), /Write greeting\.txt/);
  });

  it("leaves the user's checkout clean", () => {
    assert.equal(repo.git("status", "--porcelain"), "");
    assert.equal(repo.git("branch", "--show-current"), "main");
    assert.equal(existsSync(join(repo.path, "greeting.txt")), false);
  });

  it("shows the agent in a terminal tab that is named after its card", async () => {
    await until(async () => (await editor.terminalText("W1")).includes("The greeting is written."));
    firstAgent = agents();
    assert.equal(firstAgent.length, 1);
  });

  it("gives the same process the auto-command that was configured for Code Review", async () => {
    const columns = presets.plan.columns.map((column) =>
      column.role === "review" ? { ...column, autoCommand: `${column.name} for {{identifier}}, please.` } : column,
    );
    await editor.setSettings({ "jidoka.columns": columns });
    await dragInto("W1", "code-review");

    await heard("Code Review for W1, please.");
    await editor.untilTask("W1", { agentState: "idle" });
    assert.deepEqual(agents(), firstAgent);
  });

  it("keeps the board, the tab and the process through Reload Window", async () => {
    await editor.reload();
    await until(async () => (await editor.terminalText("W1")).includes("Code Review for W1"));
    await dragInto("W1", "tests");

    const { prompts } = await heard("Tests for W1, please.");
    assert.deepEqual(prompts.slice(1), ["Code Review for W1, please.", "Tests for W1, please."]);
    await editor.untilTask("W1", { agentState: "idle" });
    assert.deepEqual(agents(), firstAgent);
  });

  it("keeps the process when the extension host is killed", async () => {
    process.kill(await editor.evaluate(() => process.pid), "SIGKILL");
    // The editor starts another by itself.
    await until(() => editor.command("jidoka.getBoard"), "a new extension host", 90_000);
    await editor.command("jidoka.sendMessage", { task: "W1", text: "Are you still there?" });

    await heard("Are you still there?");
    await editor.untilTask("W1", { agentState: "idle" });
    assert.deepEqual(agents(), firstAgent);

    await editor.command("jidoka.openBoard");
    await until(async () => (await editor.page.locator("iframe.webview").count()) === 1, "the dead tab to close");
    await editor.card("W1").getByText("Idle").waitFor();
  });

  it("suspends the agent in Done, and resumes its conversation when the card comes back", async () => {
    await editor.drag("W1", "done");
    await editor.pick("Leave It on Its Branch");
    await editor.untilTask("W1", { archived: true, agentState: "suspended" });
    await until(() => agents().length === 0);
    await dragInto("W1", "ship-it");

    const { prompts, sessionId } = await heard("Ship It for W1, please.");
    assert.ok(prompts[0]?.startsWith(TITLE), prompts[0]);
    assert.equal(sessionId, claude.model.requests[0]?.sessionId);
    await editor.untilTask("W1", { archived: false, agentState: "idle" });
  });

  it("queues a ninth card, which starts by itself when a slot comes free", async () => {
    const others = [2, 3, 4, 5, 6, 7, 8];
    for (const n of others) await editor.createTask({ title: `Chore ${n}`, column: "executing" });
    for (const n of others) await editor.untilTask(`W${n}`, { agentState: "idle" });
    await editor.createTask({ title: "The ninth card" });
    await dragInto("W9", "executing");

    await editor.untilTask("W9", { agentState: "queued" });
    await editor.card("W9").getByText("Queued").waitFor();
    assert.equal(agents().length, 8);

    await editor.card("W1").getByRole("button", { name: "Land" }).click();
    await editor.column("done").getByText("Landed with no check").waitFor();
    assert.equal(repo.read("greeting.txt"), "Hello\n");
    await heard("The ninth card");
    await editor.untilTask("W9", { agentState: "idle" });
    assert.equal(agents().length, 8);
    assert.equal(repo.git("status", "--porcelain"), "");
  });
});
