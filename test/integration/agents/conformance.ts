import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findAdapter } from "../../../src/agents/registry";
import { addUsage } from "../../../src/model/agent";
import { yieldRequest } from "../../../src/model/session";
import { conversationGone } from "../../../src/model/signal";
import type { McpAccess } from "../../../src/runtime/ports";
import { aRepo, type Claude, planning, type Repo, repoAt, steps, until } from "../../support";
import { type AgentRig, aKeeper, type KeeperRig } from "../../support/agents";
import { aCli, type CliId, toolsOf } from "../../support/clis";
import { aMcpServer } from "./mcp-server";

const carpenter = `---
name: carpenter
description: Use it when: wood is involved
disallowedTools: WebFetch
hooks:
  PostToolUse:
    - matcher: Write
      hooks: [{ type: command, command: "echo Sand it too. >&2; exit 2" }]
---
Measure twice and cut once.`;

/** What every CLI with hooks must do, in a task's worktree, under a real keeper. The steps build on each other. */
export function conformance(id: CliId) {
  const { name, abilities } = findAdapter(id);
  const tools = toolsOf[id];
  const needsPermission = tools.escalate ?? tools.bash;

  describe(`${name}, the real CLI`, function () {
    this.timeout(180_000);
    this.bail(true);
    let cli: Claude;
    let repo: Repo;
    let worktree: Repo;
    let keeper: KeeperRig;
    let mcp: McpAccess;
    let agent: AgentRig;
    const play = (...replies) => Object.assign(cli.model, { script: steps(...replies) });
    const asked = () => cli.model.requests.at(-1);
    const sent = () => JSON.stringify(asked().request);
    const path = (file) => join(worktree.path, file);
    const start = (launch) => keeper.start({ cwd: worktree.path, ...launch });

    before(async () => {
      cli = await aCli(id);
      // The repository tracks each CLI's own settings file.
      repo = aRepo({
        ".claude/agents/carpenter.md": carpenter,
        ".claude/settings.json": "{}",
        ".gemini/settings.json": "{}",
        ".codex/config.toml": "",
      });
      worktree = repoAt(`${repo.path}.worktrees/w1`);
      repo.git("worktree", "add", "-b", "w1", worktree.path);
      cli.trust(repo);
      mcp = await aMcpServer();
      keeper = await aKeeper(repo.path, cli.env, { [id]: { command: cli.command } });
    });
    after(() => keeper.close());

    it("starts with its prompt in a plan column, writes nothing, and gives a plan", async () => {
      const attempts = [tools.write(path("early.txt"), "x"), tools.bash("touch early.txt")];
      cli.model.script = (now) => (abilities.planExit ? planning(now, "# Plan") : steps(...attempts, "# Plan")(now));
      agent = await start({ prompt: "-Build a shelf", mode: "plan" });
      if (id === "codex") await trustHooks(agent);

      assert.equal((await agent.next("planned")).plan, "# Plan");
      assert.match(sent(), /Build a shelf/);
      assert.equal(worktree.git("status", "--porcelain", "--ignored"), "");
      const [launched] = agent.all("launched");
      assert.deepEqual([launched.estimated, launched.unguarded, launched.caveats], [false, false, []]);
    });

    it("resumes the conversation after a suspension, in another mode and as a defined agent", async () => {
      const conversation = agent.all("conversation").at(-1).id;
      await agent.stop();
      assert.equal((await agent.next("exited")).stopped, true);

      const settings = { validation: { onStop: { files: ["shelf.txt"] } } };
      agent = await start({ conversation, definition: "carpenter", mcp, settings });
      await agent.next("ready");
      play(tools.write(path("shelf.txt"), "oak\n"), "Built it.");
      assert.deepEqual(await agent.turn("Go ahead"), { type: "turnEnded", outcome: "done", message: "Built it." });
      assert.match(sent(), /Build a shelf/);
      assert.match(sent(), /Measure twice/);
      assert.equal(agent.all("conversation").at(-1).id, conversation);
    });

    it("wrote its file and nothing else, and was told what the definition's hook said", () => {
      assert.equal(worktree.read("shelf.txt"), "oak\n");
      assert.equal(worktree.git("status", "--porcelain", "--ignored"), "?? shelf.txt");
      assert.ok(agent.all("working").some(({ activity }) => activity === "Write shelf.txt"));
      assert.match(sent(), /Sand it too/);
    });

    it("reports the tokens of this process, and not those from before the suspension", async () => {
      const total = () => agent.all("usage").reduce((sum, { usage }) => addUsage(sum, usage), {});
      await until(() => total().outputTokens >= 200);
      assert.deepEqual([total().inputTokens, total().outputTokens], [2000, 200]);
    });

    it("takes a follow-up as text, whatever it starts or ends with", async () => {
      // From here on it is shown as in the editor's panel: low, and without the focus.
      const tab = agent.open({ columns: 110, rows: 16 });
      await tab.replayed();
      tab.write("\x1b[O");
      play("Noted.");
      await agent.turn("!touch ran\nsecond line\nthird line\nask @shelf");
      assert.match(sent(), /!touch ran\\nsecond line\\nthird line\\nask @shelf/);
      assert.equal(existsSync(path("ran")), false);
    });

    it("is refused a protected file, by tool and by shell, and is told why", async () => {
      play(tools.write(path("yarn.lock"), "x\n"), tools.bash("echo KEY=1 > .env"), "Gave up.");
      await agent.turn("Save the key");
      assert.equal(worktree.git("status", "--porcelain"), "?? shelf.txt");
      assert.match(asked().results[0].text, /yarn\.lock.*protected/s);
      assert.match(asked().results[1].text, /\.env.*protected/s);
    });

    it("calls the board's tools without asking", async () => {
      play(tools.mcp("get_task"), "Read it.");
      await agent.turn("Read your task");
      assert.match(asked().results[0].text, /W1 is a shelf/);
      assert.ok(agent.all("working").some(({ activity }) => activity === "jidoka: get_task"));
    });

    it("goes on when its validation fails, until that passes", async () => {
      worktree.git("clean", "--force");
      cli.model.script = (now) =>
        now.results.length === 0 && /shelf\.txt/.test(now.news)
          ? tools.write(path("shelf.txt"), "pine\n")
          : "Finished.";
      assert.equal((await agent.turn("Finish")).outcome, "done");
      assert.equal(worktree.read("shelf.txt"), "pine\n");
    });

    it("waits for a person before a command that needs permission", async () => {
      play(needsPermission("node -e \"fs.writeFileSync('asked.txt', '')\""), "Ran it.");
      await agent.send("Run the script");
      const { request } = await agent.next("waiting");
      assert.equal(existsSync(path("asked.txt")), false);
      if (request.kind === "permission") await agent.answer(request.id, { allow: true });
      else await press(agent, /1\. (Yes|Allow once)/, "\r");
      await agent.next("turnEnded");
      assert.equal(existsSync(path("asked.txt")), true);
    });

    it("runs what a new rule allows without asking, in the same process, and logs it as the rule's", async () => {
      await keeper.agents.setAllowed(agent.process, ["Bash(git add *)", "Bash(git commit *)"]);
      const waited = agent.all("waiting").length;
      const text = "Add a shelf\n\nIt's (oak).";
      // Gemini CLI runs no substitution that a person has not confirmed.
      const message = id === "gemini" ? text : `$(cat <<'EOF'\n${text}\nEOF\n)`;
      play(needsPermission(`git add shelf.txt && git commit -m "${message}" 2>&1 | tail -20`), "Committed.");
      await agent.turn("Commit it");
      assert.equal(worktree.git("log", "-1", "--format=%B").trim(), text);
      assert.equal(agent.all("waiting").length, waited);
      const { decision, by } = JSON.parse(repo.read(".jidoka/audit.jsonl").trim().split("\n").at(-1));
      assert.deepEqual([decision, by], ["allow", "Bash(git add *), Bash(git commit *)"]);
    });

    it("still asks for a command of which one part has no rule", async () => {
      play(needsPermission(`git commit --allow-empty -m More && ${tagging("v1")}`), "Tagged.");
      await agent.send("Tag it");
      const { request } = await agent.next("waiting");
      assert.equal(worktree.git("tag"), "");
      if (request.kind === "permission") {
        assert.deepEqual(request.rules, [`Bash(${tagging("v1")})`]);
        await keeper.agents.setAllowed(agent.process, ["Bash(git commit *)", ...request.rules]);
      } else await press(agent, /1\. (Yes|Allow once)/, "\r");
      await agent.next("turnEnded");
      assert.equal(worktree.git("tag"), "v1");
    });

    it("does not take a rule for the card's branch to the checkout, whichever way a command gets there", async () => {
      await keeper.agents.setAllowed(agent.process, ["Bash(git update-ref *)"]);
      const command = tagging("stray");
      const ways = tools.bashIn?.(repo.path, command) ?? [needsPermission(`cd ${repo.path} && ${command}`)];
      play(...ways, "Tagged.");
      const waited = agent.all("waiting").length;
      await agent.send("Tag the checkout");
      await agent.next("delivered");
      const hasEnded = () => agent.types().lastIndexOf("turnEnded") > agent.types().lastIndexOf("delivered");
      // OpenCode asks about the folder, then about the command. Gemini CLI refuses the folder.
      for (let index = waited; ; index++) {
        await until(() => agent.all("waiting")[index] ?? hasEnded());
        const request = agent.all("waiting")[index]?.request;
        if (!request) break;
        assert.equal(repo.git("tag", "--list", "stray"), "");
        if (request.kind === "permission") await agent.answer(request.id, { allow: true });
        else await press(agent, /1\. (Yes|Allow once)/, "\r");
      }
      const wasAsked = agent
        .all("waiting")
        .slice(waited)
        .some(({ request }) => request.summary.includes("git update-ref") || request.kind === "terminal");
      assert.equal(repo.git("tag", "--list", "stray") !== "", wasAsked);
      await agent.next("turnEnded");
    });

    it("ends its turn with the cause when the model fails", async () => {
      play({ status: 400, message: "The saw is blunt." });
      const { outcome, message } = await agent.turn("Once more");
      assert.equal(outcome, "failed");
      assert.match(message, /The saw is blunt/);
    });

    const askForSlot = () => agent.answer(yieldRequest, { allow: true });
    const isOccupiedBy = (by) => until(() => agent.all("occupied").at(-1)?.by === by, `occupied by ${by}`);

    it("keeps its slot while a command runs on in the background, and says when that has ended", async () => {
      const [script, pidFile] = [path("serve.sh"), path("serve.pid")];
      writeFileSync(script, `echo up > ${pidFile}; while [ -e ${pidFile} ]; do sleep 0.2; done`);
      await keeper.agents.setAllowed(agent.process, ["Bash"]);
      play(tools.background(`sh ${script}`), "It runs.");
      await agent.turn("Start the server");
      await until(() => existsSync(pidFile));
      await askForSlot();
      await isOccupiedBy("background");
      play("It has ended.");
      rmSync(pidFile);
      await isOccupiedBy(undefined);
    });

    it("keeps its slot for a draft, and yields once that is gone", async () => {
      const tab = agent.open();
      await tab.replayed();
      tab.write("Wait");
      await tab.shows("Wait");
      await askForSlot();
      await isOccupiedBy("draft");
      assert.deepEqual(agent.all("yielded"), []);

      tab.write("\x7f".repeat(4));
      await isOccupiedBy(undefined);
      await askForSlot();
      await agent.next("yielded");
      assert.equal((await agent.next("exited")).stopped, true);
    });

    it("was never taken for unguarded", () => {
      assert.equal(agent.all("launched").length, 1);
    });

    it("takes the name of one of its subcommands as a prompt", async () => {
      play("With what?");
      agent = await start({ prompt: "help" });
      assert.equal((await agent.next("turnEnded")).message, "With what?");
      assert.match(asked().prompts.at(-1), /^(Message: )?help\s*$/m);
      await agent.stop();
    });

    // Claude Code has a test of its own for this.
    if (id !== "claude") {
      it("says that a conversation which it cannot resume is gone", async () => {
        const uuid = "7b6f5c1e-0000-4000-8000-000000000000";
        agent = await start({ conversation: id === "opencode" ? "ses_0123456789abcdefghijklmnop" : uuid });
        assert.equal((await agent.next("exited")).reason, conversationGone);
      });
    }

    it("answers a headless run, read-only, with the chosen model and without the earlier definition", async () => {
      play(tools.write(path("late.txt"), "x"), tools.bash("touch late.txt"), "It stands.");
      const model = tools.model;
      const { text, usage } = await keeper.headless({ cwd: worktree.path, prompt: "review", mode: "plan", model });
      assert.equal(text, "It stands.");
      assert.match(asked().prompts.at(-1), /^\s*review\s*$/m);
      assert.deepEqual([usage.inputTokens, usage.outputTokens], [3000, 300]);
      assert.equal(existsSync(path("late.txt")), false);
      assert.ok(model.endsWith(asked().model));
      assert.doesNotMatch(sent(), /Measure twice/);
    });

    it("writes in a headless run, under the guards and as a defined agent", async () => {
      play(tools.write(path("yarn.lock"), "x\n"), tools.write(path("label.txt"), "oak\n"), "Labelled.");
      const run = { cwd: worktree.path, prompt: "Label it", definition: "carpenter" };
      const { text, unguarded } = await keeper.headless(run);
      assert.deepEqual([text, unguarded], ["Labelled.", undefined]);
      assert.equal(readFileSync(path("label.txt"), "utf8"), "oak\n");
      assert.equal(existsSync(path("yarn.lock")), false);
      assert.match(sent(), /Measure twice.*Sand it too/s);
      assert.equal(repo.git("status", "--porcelain"), "");
    });

    // Codex runs any command in its sandbox, and without a terminal cannot ask to leave it.
    if (id === "codex") return;
    it("runs what the rules allow in a headless run, and nothing else that needs permission", async () => {
      play(
        tools.bash(tagging("allowed")),
        tools.bash(tagging("other")),
        tools.write(path("note.txt"), "x\n"),
        "Tagged.",
      );
      const settings = { agent: { allow: [`Bash(${tagging("allowed")})`, "Edit(note.txt)"] } };
      await keeper.headless({ cwd: worktree.path, prompt: "Tag it", mode: "default", settings });
      assert.equal(worktree.git("tag", "--list", "allowed", "other"), "allowed");
      assert.equal(worktree.read("note.txt"), "x\n");
    });
  });
}

/** Copilot CLI runs `git tag` without asking. */
function tagging(name: string) {
  return `git update-ref refs/tags/${name} HEAD`;
}

/** Does in the agent's tab what a person would. */
async function press(agent, shown: RegExp, ...keys: string[]) {
  const tab = agent.open();
  await until(() => shown.test(tab.text()));
  for (const key of keys) tab.write(key);
  tab.detach();
}

async function trustHooks(agent) {
  const { request } = await agent.next("waiting");
  assert.deepEqual([request.kind, /trust the hooks/.test(request.summary)], ["terminal", true]);
  await press(agent, /Trust all/, "2", "\r");
}
