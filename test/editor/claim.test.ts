import assert from "node:assert/strict";
import { aClaude, aHold, aRepo, type Claude, call, type Repo, steps, until, write } from "../support";
import { passed } from "../support/api";
import { type Editor, useEditor } from "../support/editor";

const gates = "## after_doing\n\n```bash\necho Checking $TASK_IDENTIFIER\n! grep -rn TODO --include='*.txt' .\n```\n";
const part = (title, more?) => ({ title, acceptanceCriteria: `${title} exists`, ...more });
const goal = {
  title: "Greet the user",
  tasks: [
    part("greeting.txt"),
    part("farewell.txt", { needsReview: true }),
    part("index.txt", { dependencies: [0], complexity: "medium" }),
  ],
};

const reloaded = aHold<void>();
const finish = (file, text) =>
  steps(write(file, text), call("mcp__jidoka__complete_task", { summary: `Wrote ${file}` }));

async function model(conversation) {
  const { prompt, prompts, results } = conversation;
  if (prompt.includes("# Document: requirements.md")) return JSON.stringify({ goals: [goal] });
  if (prompt.includes("You are the explorer")) return "greeting.txt is there.";
  if (prompt.includes("You are the planner")) return "1. List the greeting.";
  if (prompt.includes("You are the reviewer")) return '{"verdict": "approved", "summary": "It lists the greeting."}';
  if (prompt.includes("You are the diagnostician")) return "Cause: a TODO is left.\n\nFix: write the greeting.";
  if (prompt.includes("Fix: write the greeting")) return steps(write("greeting.txt", "Hello\n"))(conversation);
  if (prompt.includes("Be warmer")) return finish("farewell.txt", "See you soon\n")(conversation);
  const file = /\w+\.txt/.exec(prompts[0])?.[0];
  if (file === "greeting.txt" && results.length === 1) await reloaded.promise;
  return finish(
    file,
    { "greeting.txt": "TODO\n", "farewell.txt": "Bye\n", "index.txt": "greeting\n" }[file],
  )(conversation);
}

describe("the claim preset", function () {
  this.timeout(300_000);
  let editor: Editor;
  let repo: Repo;
  let claude: Claude;
  let api: { url: string; token: string };
  const status = async ({ url, token }) =>
    (await fetch(`${url}/api/tasks`, { headers: { authorization: `Bearer ${token}` } })).status;

  useEditor(
    async () => {
      repo = aRepo({ "requirements.md": "# Greeting\n\nSay hello and goodbye.\n", ".stride.md": gates });
      claude = await aClaude(model);
      return { folder: repo.path, claude, settings: { "jidoka.preset": "claim" } };
    },
    (started) => (editor = started).openBoard(),
  );

  it("shows a misspelt section of .stride.md in Problems, at its line, until it is mended", async () => {
    repo.write({ ".stride.md": `# Gates\n\n${gates.replace("doing", "donig")}` });
    assert.match(await until(async () => (await editor.problems())[0]), /^3: "after_donig" is not a gate/);
    repo.write({ ".stride.md": gates });
    await until(async () => (await editor.problems()).length === 0);
  });

  it("connects an external agent, and leaves git status clean", async () => {
    await editor.palette("Jidoka: Connect an External Agent");
    await editor.pick("laptop");
    await editor.page.getByPlaceholder("What can the agent do?").press("Enter");
    const [, url, token] = await until(() => /URL:\*\* `(.+)`\n.*Token:\*\* `(.+)`/.exec(repo.read(".stride_auth.md")));
    api = { url, token };
    assert.equal(await status(api), 200);
    assert.equal(repo.git("status", "--porcelain"), "");
  });

  it("breaks the open document into a goal in Backlog", async () => {
    await editor.evaluate(
      (vscode, path) => vscode.window.showTextDocument(vscode.Uri.file(path)).then(() => {}),
      `${repo.path}/requirements.md`,
    );
    await editor.palette("Jidoka: Create Tasks from Document");
    await editor.untilTask("W3", { column: "backlog", parent: "G1" });
    await editor.card("W3").getByText("W1").waitFor();
    await editor.screenshot("claim-backlog");
  });

  it("takes the goal to Done under Autopilot, through a reload, a failed gate and requested changes", async () => {
    await editor.drag("G1", "ready");
    await editor.untilTask("W3", { column: "ready" });
    await editor.command("jidoka.setAutopilot", { on: true });
    await editor.untilTask("W2", { column: "review" });
    await editor.untilTask("W1", { column: "doing", agentState: "working" });
    assert.equal((await editor.task("W3")).column, "ready");
    await editor.screenshot("claim-working");

    await editor.reload();
    await until(async () => (await status(api)) === 200, "the API to come back");
    reloaded.release();
    await editor.untilTask("W1", { column: "done" });
    const fixed = (await editor.task("W1")).runs.filter(({ source }) => /after_doing|diagnose/.test(source));
    assert.deepEqual(
      fixed.map(({ outcome }) => outcome),
      ["failed", "passed", "passed"],
    );

    await editor.command("jidoka.reviewTask", { task: "W2", verdict: "changes_requested", notes: "Be warmer." });
    await until(async () => {
      const { column, review } = await editor.task("W2");
      return column === "review" && review.status === "pending";
    });
    const farewells = claude.model.requests.filter(({ prompts }) => prompts[0]?.startsWith("farewell.txt"));
    assert.ok(farewells.at(-1).prompt.includes("Be warmer"));
    assert.equal(new Set(farewells.map(({ sessionId }) => sessionId)).size, 1);
    await editor.command("jidoka.openBoard", { task: "W2" });
    await editor.board.getByText("Wrote farewell.txt").first().waitFor();
    await editor.screenshot("claim-review");

    await editor.command("jidoka.reviewTask", { task: "W2", verdict: "approved" });
    await editor.untilTask("W3", { column: "done" });
    await editor.untilTask("G1", { column: "done" });
    await editor.column("done").locator('[data-task="G1"]').waitFor();
    const { stages, report, completion } = await editor.task("W3");
    assert.deepEqual([stages.plan, report.verdict], ["1. List the greeting.", "approved"]);
    assert.deepEqual([completion.summary, completion.filesChanged], ["Wrote index.txt", ["index.txt"]]);
    const landed = ["greeting.txt", "farewell.txt", "index.txt"].map((file) => repo.git("show", `main:${file}`));
    assert.deepEqual(landed, ["Hello", "See you soon", "greeting"]);
    assert.equal(repo.git("status", "--porcelain"), "");
    await editor.screenshot("claim-done");
  });

  it("holds an outside agent's work in Review until the gate of a column that it would go past passes", async () => {
    const send = async (method, path, body = {}) => {
      const headers = { authorization: `Bearer ${api.token}`, "content-type": "application/json" };
      const answer = await fetch(`${api.url}/api/tasks/${path}`, { method, headers, body: JSON.stringify(body) });
      return answer.status;
    };
    await editor.command("jidoka.setAutopilot", { on: false });
    const columns = ["backlog", "ready", "doing", "review", "done"].map((id) => ({ id, name: id, role: id }));
    const audit = {
      id: "audit",
      name: "Audit",
      role: "review",
      gates: [{ type: "script", command: "test -f audited" }],
    };
    await editor.setSettings({ "jidoka.columns": columns.toSpliced(4, 0, audit), "jidoka.gateDirectory": "checkout" });
    await editor.column("audit").waitFor();
    await editor.createTask({ title: "From afar", column: "ready" });

    assert.equal(await send("POST", "claim", { before_doing_result: passed }), 200);
    assert.equal(await send("PATCH", "W4/complete", { after_doing_result: passed, before_review_result: passed }), 200);
    await editor.column("review").locator('[data-task="W4"]').getByText("test -f audited").first().waitFor();
    await editor.screenshot("claim-outside-held");
    await editor.card("W4").getByRole("button", { name: "Retry" }).click();
    const audits = async () => (await editor.task("W4")).runs.filter(({ source }) => source === "audit");
    await until(async () => (await audits())[1]?.outcome === "failed", "the gate to fail again");
    await until(async () => (await editor.task("W4")).error, "the card to be stopped");
    assert.equal(await send("PATCH", "W4/mark_done"), 422);

    repo.write({ audited: "" });
    assert.equal(await send("PATCH", "W4/mark_done"), 200);
    await editor.untilTask("W4", { column: "done" });
  });

  it("revokes one token and keeps the others, and stops the API", async () => {
    const script = await editor.command("jidoka.getApi");
    assert.equal(script.url, api.url);
    await editor.command("jidoka.revokeToken", { name: "laptop" });
    assert.deepEqual([await status(api), await status(script)], [401, 200]);
    assert.throws(() => repo.read(".stride_auth.md"), { code: "ENOENT" });
    await editor.command("jidoka.stopApi", {});
    assert.notEqual(await status(script).catch(() => "refused"), 200);
  });

  it("gives the editor's chat the board's tools", async () => {
    await editor.command("workbench.mcp.startServer", "*");
    const tools = () => editor.evaluate((vscode) => vscode.lm.tools.map(({ name }) => name));
    await until(async () => (await tools()).some((name) => /jidoka.*claim_task/.test(name)));
  });
});
