import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readTrace } from "../../../src/guards/trace";
import { addUsage } from "../../../src/model/agent";
import { conversationGone } from "../../../src/model/signal";
import {
  aClaude,
  aHold,
  aRepo,
  bash,
  type Claude,
  call,
  planning,
  type Repo,
  steps,
  until,
  write,
  writeFiles,
} from "../../support";
import { type AgentRig, aKeeper, isAlive, type KeeperRig } from "../../support/agents";
import { hooksOn } from "../../support/judge";
import { aMcpServer } from "../agents/mcp-server";

describe("Claude Code in the keeper", function () {
  this.timeout(120_000);
  let claude: Claude;
  let repo: Repo;
  let keeper: KeeperRig;
  const lastPrompt = () => claude.model.requests.at(-1).prompt.trim();
  const lastTwoPrompts = () =>
    claude.model.requests
      .at(-1)
      .prompts.slice(-2)
      .map((prompt) => prompt.trim());
  const play = (script) => Object.assign(claude.model, { script });

  before(async () => {
    claude = await aClaude();
    repo = aRepo();
    claude.trust(repo);
    keeper = await aKeeper(repo.path, claude.env, { claude: { command: claude.command } });
  });
  after(() => keeper.close());

  describe("in one session", () => {
    let agent: AgentRig;
    let tab: ReturnType<AgentRig["open"]>;
    before(async () => {
      const statusLine = { type: "command", command: "grep -q total_cost_usd && echo my own status" };
      writeFiles(claude.home, { ".claude/settings.json": JSON.stringify({ statusLine }) });
      writeFiles(repo.path, { ".claude/settings.json": '{ "disableAllHooks": true }' });
      play(steps(bash("echo hello"), "Said hello."));
      agent = await keeper.start({ prompt: "--help me", mode: "default" });
      tab = agent.open();
    });

    it("works on its first prompt, says what it does, and ends the turn, though the project disables hooks", async () => {
      assert.deepEqual(await agent.next("turnEnded"), { type: "turnEnded", outcome: "done", message: "Said hello." });
      assert.equal(lastPrompt(), "Message: --help me");
      assert.equal(agent.all("conversation")[0].id, claude.model.requests.at(-1).sessionId);
      assert.ok(agent.all("working").some(({ activity }) => activity === "Bash echo hello"));
      assert.deepEqual(agent.all("ready"), []);
    });

    it("reports tokens and cost, and keeps the user's own status line", async () => {
      const total = () => agent.all("usage").reduce((sum, { usage }) => addUsage(sum, usage), {});
      await until(() => total().costUsd > 0 && total().outputTokens >= 200);
      assert.deepEqual([total().inputTokens, total().outputTokens], [2000, 200]);
      await tab.shows("my own status");
    });

    it("takes each message as text, whatever it starts or ends with", async () => {
      play(() => "Done.");
      repo.write({ "a.png": "x" });
      const lines = Array.from({ length: 30 }, (_, index) => `!line ${index}`).join("\n");
      for (const [text, expected] of [
        ["!touch ran", "Message: !touch ran"],
        [" /clear", "Message:  /clear"],
        ["exit", "Message: exit"],
        [`See\n${repo.path}/a.png\nand mend it`, `See\n${repo.path}/a.png\nand mend it`],
        ["\u200b!touch ran \ufeffa\u00ad\u200db\u202e\u2028👩‍👩‍👧 1️⃣", "Message: !touch ran ab\n👩‍👩‍👧 1️⃣"],
        ["a\x1b[201~\r!touch ran\\", "a[201~\n!touch ran\\"],
        [`日本語\n${lines} @README`, `日本語\n${lines} @README`],
      ]) {
        await agent.turn(text);
        assert.equal(lastPrompt(), expected);
      }
      assert.equal(existsSync(join(repo.path, "ran")), false);
    });

    it("gets a message once, however often the board sends its outbox", async () => {
      const first = await agent.send("first");
      await agent.next("turnEnded");
      await keeper.agents.setOutbox(agent.process, [first, { id: "other", text: "second", kind: "text" }]);
      await agent.next("turnEnded");
      assert.deepEqual(lastTwoPrompts(), ["first", "second"]);
    });

    it("keeps a message back while a draft is half typed", async () => {
      tab.write("my draft");
      await tab.shows("my draft");
      await agent.send("from the board");
      tab.write(" goes on");
      await tab.shows("my draft goes on");
      assert.match((await agent.next("waiting")).request.summary, /waits behind a draft/);
      tab.write("\r");
      await agent.next("delivered");
      await agent.next("turnEnded");
      assert.deepEqual(lastTwoPrompts(), ["my draft goes on", "from the board"]);
    });

    it("asks for permission on the card, where a waiting message approves nothing", async () => {
      play((talk) => (talk.prompt.includes("write") ? steps(write("a.txt", "a"), write("b.txt", "b"))(talk) : "Done."));
      await agent.send("write");
      const first = (await agent.next("waiting")).request;
      assert.deepEqual([first.kind, first.summary], ["permission", "Write a.txt"]);
      await agent.send("meanwhile");
      await tab.shows("Do you want to");
      await agent.answer(first.id, { allow: false, reason: "Not that one." });
      await agent.answer((await agent.next("waiting")).request.id, { allow: true });
      await agent.next("turnEnded");
      await agent.next("delivered");
      await agent.next("turnEnded");
      assert.match(claude.model.requests.at(-2).results[0].text, /Not that one/);
      assert.deepEqual([existsSync(join(repo.path, "a.txt")), repo.read("b.txt")], [false, "b"]);
    });

    it("stops waiting when the person allows a long command in the terminal", async () => {
      play(steps(bash("touch begun; while [ ! -e go ]; do sleep 0.1; done")));
      await agent.send("run it");
      await agent.next("waiting");
      await tab.shows("Do you want to");
      // A dialog ignores keys for its first moments.
      await until(() => existsSync(join(repo.path, "begun")) || void tab.write("\r"));
      await agent.next("working");
      repo.write({ go: "" });
      await agent.next("turnEnded");
    });

    it("stops waiting when the person allows an edit in the terminal, though no hook follows an edit", async () => {
      const hold = aHold();
      play((talk) => (talk.results.length === 0 ? write("c.txt", "c") : hold.promise));
      await agent.send("edit it");
      await agent.next("waiting");
      await tab.shows("c.txt?");
      await until(() => existsSync(join(repo.path, "c.txt")) || void tab.write("\r"));
      await agent.next("working");
      hold.release("Done.");
      await agent.next("turnEnded");
      const followed = (await readTrace(repo.path, agent.task.uuid)).filter(({ event }) => event === "PostToolUse");
      assert.deepEqual(new Set(followed.map(({ subject }) => subject.split(" ")[0])), new Set(["Bash"]));
    });

    it("shows a question as waiting in the terminal, and leaves 'working' on Esc", async () => {
      const options = ["A", "B"].map((label) => ({ label, description: label }));
      play(steps(call("AskUserQuestion", { questions: [{ question: "Which?", header: "H", options }] })));
      await agent.send("ask");
      const { kind, summary } = (await agent.next("waiting")).request;
      assert.deepEqual([kind, summary], ["terminal", "Which?"]);
      await tab.shows("Type something else");
      tab.write("\x1b");
      assert.equal((await agent.next("turnEnded")).outcome, "interrupted");
    });

    it("leaves 'working' on Esc during a model call, and keeps the prompt that comes back as the person's draft", async () => {
      play(() => aHold().promise);
      await agent.send("slow one");
      await until(() => lastPrompt() === "slow one");
      tab.write("\x1b");
      assert.equal((await agent.next("turnEnded")).outcome, "interrupted");
      await until(() => /─\n❯\sslow one/.test(tab.text()));
      play(() => "Done.");
      tab.write("\r");
      assert.equal((await agent.next("turnEnded")).outcome, "done");
    });

    it("leaves 'working' when the model call fails", async () => {
      play(() => ({ status: 400, message: "scripted failure" }));
      const { outcome, message } = await agent.turn("fail");
      assert.equal(outcome, "failed");
      assert.match(message, /scripted failure/);
    });

    it("runs a slash command that the workflow wrote, and follows the new conversation", async () => {
      play(() => "Done.");
      await agent.send("/clear", "command");
      await agent.next("delivered");
      await agent.next("ready");
      await agent.turn("afresh");
      assert.ok(!claude.model.requests.at(-1).prompts.some((prompt) => prompt.includes("from the board")));
      assert.equal(agent.all("conversation").length, 2);
    });

    it("loses no signal to a reload, ends a background job on stop, and resumes the conversation", async () => {
      const hold = aHold();
      play(steps(bash("nohup sleep 999 >/dev/null 2>&1 & echo $! >pid"), "unused"));
      const { script } = claude.model;
      play((talk) => (talk.results.length > 0 ? hold.promise : script(talk)));
      await agent.send("remember me");
      await agent.answer((await agent.next("waiting")).request.id, { allow: true });
      const pid = Number(await until(() => repo.read("pid")));
      await keeper.agents.disconnect();
      hold.release("While you were away.");
      await tab.shows("While you were away.");
      assert.deepEqual(await keeper.reload(), [agent.process]);
      assert.equal((await agent.next("turnEnded")).message, "While you were away.");

      assert.ok(isAlive(pid));
      await agent.stop();
      assert.equal(isAlive(pid), false);
      assert.equal((await agent.next("exited")).stopped, true);

      play(() => "Done.");
      const resumed = await keeper.start({ conversation: agent.all("conversation").at(-1).id });
      await resumed.next("ready");
      await resumed.turn("again");
      assert.match(claude.model.requests.at(-1).prompts.at(-2), /remember me/);
      await until(() => resumed.all("usage").some(({ usage }) => usage.costUsd));
      await resumed.stop();
      const used = resumed.all("usage").reduce((sum, { usage }) => addUsage(sum, usage), {});
      assert.equal(used.outputTokens, 100);
      assert.ok(used.costUsd < 0.013, `the earlier turns are not counted again: ${used.costUsd}`);
    });
  });

  it("is held at its plan, revises it, and goes on in the given mode with no key press", async () => {
    const prompt = Array.from({ length: 4000 }, (_, index) => `/line ${index} ${"x".repeat(40)}`).join("\n");
    let plans = 0;
    play((talk) => {
      const last = talk.results.at(-1);
      if (last?.tool === "ExitPlanMode") plans++;
      return planning(talk, `Plan ${plans}`) ?? (last.tool === "ExitPlanMode" ? write("built.txt", "built") : "Built.");
    });
    const agent = await keeper.start({ prompt, mode: "plan" });
    const first = await agent.next("planned");
    assert.equal(first.plan, "Plan 0");
    assert.ok(lastPrompt().includes(prompt), "a prompt of 200 kB arrives whole");
    await agent.answer(first.request, { allow: false, reason: "Shorter, please." });
    const second = await agent.next("planned");
    assert.equal(second.plan, "Plan 1");
    await agent.answer(second.request, { allow: true, mode: "acceptEdits" });
    assert.equal((await agent.next("turnEnded")).message, "Built.");
    assert.equal(repo.read("built.txt"), "built");
    assert.deepEqual([...agent.all("waiting"), ...agent.all("ready"), ...agent.all("planAccepted")], []);
    await agent.stop();
  });

  it("ends its turn only when the user's own Stop hook lets it, though a server runs on in the background", async () => {
    const own = aRepo({
      ".claude/settings.json": JSON.stringify({
        hooks: hooksOn("Stop", ["! rm again || { echo Again >&2; exit 2; }"]),
      }),
      again: "",
      "serve.sh": "sleep 999",
    });
    claude.trust(own);
    const start = steps(call("Bash", { command: "sh serve.sh", run_in_background: true }), "First.");
    play((talk) => (talk.news.includes("Again") ? "Second." : start(talk)));
    const agent = await keeper.start({ cwd: own.path, prompt: "go", settings: { agent: { allow: ["Bash"] } } });
    assert.equal((await agent.next("turnEnded")).message, "Second.");
    await agent.stop();
  });

  it("goes on without asking when its plan is approved into bypass mode", async () => {
    play((talk) => planning(talk, "A plan") ?? (talk.results.length === 2 ? bash("node -p 6*7 >answer") : "Built."));
    const agent = await keeper.start({ prompt: "plan", mode: "plan" });
    await agent.answer((await agent.next("planned")).request, { allow: true, mode: "bypass" });
    await agent.next("turnEnded");
    assert.deepEqual([repo.read("answer"), agent.all("waiting")], ["42\n", []]);
    await agent.stop();
  });

  it("says so when the person approves the plan in the terminal", async () => {
    play((talk) => planning(talk, "A plan") ?? "Built.");
    const agent = await keeper.start({ prompt: "plan", mode: "plan" });
    const tab = agent.open();
    await agent.next("planned");
    await tab.shows("Would you like to proceed");
    await until(() => agent.all("planAccepted").length > 0 || void tab.write("2"));
    await agent.next("turnEnded");
    await agent.stop();
  });

  it("reports its whole cost when it is stopped at its plan, and keeps the board's token off its command line", async () => {
    play((talk) => planning(talk, "A plan"));
    const agent = await keeper.start({ prompt: "plan", mode: "plan", mcp: await aMcpServer() });
    await agent.next("planned");
    assert.doesNotMatch(readFileSync(`/proc/${agent.all("launched")[0].pid}/cmdline`, "utf8"), /Bearer/);
    await agent.stop();
    const { costUsd } = agent.all("usage").reduce((sum, { usage }) => addUsage(sum, usage), {});
    assert.equal(costUsd.toFixed(3), "0.012");
  });

  it("waits in the terminal at the trust dialog, and never answers it", async () => {
    play(() => "Trusted.");
    const agent = await keeper.start({ cwd: aRepo().path, prompt: "go" });
    await agent.send("meanwhile");
    const { request } = await agent.next("waiting");
    assert.equal(request.kind, "terminal");
    assert.match(request.summary, /trust/);
    const tab = agent.open();
    await tab.shows("No, exit");
    tab.write("\x1b[B");
    await tab.shows("❯ Yes");
    tab.write("\r");
    assert.equal((await agent.next("turnEnded")).message, "Trusted.");
    await agent.stop();
  });

  it("tells the model the column's effort", async () => {
    play(() => "Done.");
    await keeper.headless({ prompt: "Think", effort: "xhigh" });
    assert.equal(claude.model.requests.at(-1).request.output_config.effort, "xhigh");
  });

  for (const word of ["mcp", "Login"]) {
    it(`takes the prompt "${word}" for no subcommand`, async () => {
      play(() => "Done.");
      const agent = await keeper.start({ prompt: word });
      await agent.next("turnEnded");
      assert.equal(lastPrompt(), word);
      await agent.stop();
    });
  }

  it("explains why it does not start in bypass mode, and leaves the warning to the person", async () => {
    const agent = await keeper.start({ prompt: "go", mode: "bypass" });
    if (process.getuid?.() === 0)
      return assert.match((await agent.next("exited")).reason, /refuses bypass mode .* as root/);
    assert.match((await agent.next("waiting")).request.summary, /accept, once, that bypass mode runs any command/);
    await agent.stop();
  });

  it("says so when the conversation is gone", async () => {
    const agent = await keeper.start({ conversation: "7b6f5c1e-0000-4000-8000-000000000000" });
    const { stopped, reason } = await agent.next("exited");
    assert.equal(stopped, false);
    assert.equal(reason, conversationGone);
  });

  describe("without a terminal", () => {
    it("answers, writes, and shows its progress", async () => {
      play(steps(write("headless.txt", "x"), "Wrote it."));
      let shown = "";
      const { text, usage } = await keeper.headless({ prompt: "/go", onOutput: (part) => (shown += part) });
      assert.deepEqual([text, usage.outputTokens, repo.read("headless.txt")], ["Wrote it.", 200, "x"]);
      assert.equal(lastPrompt(), "Message: /go");
      assert.match(shown, /> Write headless.txt\nWrote it./);
    });

    it("can read but not write in a read-only run", async () => {
      play(steps(write("no.txt", "x"), bash("echo x >no.txt"), bash("git log --oneline"), "Looks fine."));
      assert.equal((await keeper.headless({ prompt: "review", mode: "plan" })).text, "Looks fine.");
      assert.equal(existsSync(join(repo.path, "no.txt")), false);
      assert.match(claude.model.requests.at(-1).results[2].text, /Start/);
    });

    it("rejects with the cause of a failure, or of an abort", async () => {
      play(() => ({ status: 400, message: "scripted failure" }));
      await assert.rejects(keeper.headless({ prompt: "go" }), /Claude Code exited with 1: .*scripted failure/);
      const abort = new AbortController();
      play(() => {
        abort.abort(new Error("Cancelled."));
        return aHold().promise;
      });
      await assert.rejects(keeper.headless({ prompt: "go", signal: abort.signal }), /^Error: Cancelled.$/);
    });
  });
});
