import assert from "node:assert/strict";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { readTrace } from "../../../src/guards/trace";
import {
  aClaude,
  aRepo,
  bash,
  type Claude,
  call,
  type Reply,
  repoAt,
  scratch,
  steps,
  until,
  write,
  writeFiles,
} from "../../support";
import { type AgentRig, aKeeper, type KeeperRig } from "../../support/agents";
import { hooksOn, says } from "../../support/judge";

describe("Claude Code under agent hooks, guards and validation", function () {
  this.timeout(120_000);
  const note = (text: string) => hooksOn("Stop", [`echo ${text} >>"$HOME/own-hooks"`]);
  const repo = aRepo({
    ".env": "A=1\n",
    "biome.json": "{}",
    ".gitignore": "node_modules\nsettings.local.json\n",
    ".claude/settings.json": JSON.stringify({ hooks: note("project") }),
    ".claude/agents/checker.md": `---\nname: checker\ndescription: Checks\ntools: Read, Bash\nhooks: ${JSON.stringify(
      hooksOn("PreToolUse", ["echo Said by the checker >&2; exit 2"], "Bash"),
    )}\n---\nYou only check.\n`,
  });
  const tree = repoAt(`${repo.path}.worktrees/task`);
  const has = (name: string) => existsSync(join(tree.path, name));
  let claude: Claude;
  let keeper: KeeperRig;
  let agent: AgentRig;
  const last = () => claude.model.requests.at(-1);
  const toldSince = (index: number) =>
    claude.model.requests
      .slice(index)
      .map(({ news }) => news)
      .join("\n");

  /** Has the model make these calls in one turn. Resolves with all that it was told. */
  async function play(...replies: Reply[]): Promise<string> {
    const from = claude.model.requests.length;
    claude.model.script = steps(...replies);
    await agent.turn("go");
    return toldSince(from);
  }

  async function start(options: Parameters<KeeperRig["start"]>[0]): Promise<void> {
    await agent?.stop();
    agent = await keeper.start({ cwd: tree.path, ...options });
    await agent.next("ready");
  }

  before(async () => {
    claude = await aClaude();
    claude.trust(repo);
    repo.git("worktree", "add", tree.path);
    repo.git("init", "--bare", `${repo.path}.git`);
    repo.git("remote", "add", "origin", `${repo.path}.git`);
    symlinkSync(join(__dirname, "../../../node_modules"), join(repo.path, "node_modules"));
    repo.write({ ".claude/settings.local.json": JSON.stringify({ hooks: note("local") }) });
    const own = { hooks: note("user"), permissions: { allow: ["Bash", "Edit(//**)"] } };
    writeFiles(claude.home, { ".claude/settings.json": JSON.stringify(own) });
    keeper = await aKeeper(repo.path, claude.env, { claude: { command: claude.command } });
  });
  after(() => keeper.close());

  describe("guards", () => {
    before(() => {
      const guards = {
        formatAndLint: true,
        markdownTidy: true,
        sessionStatus: true,
        sessionStatusCommands: ["echo 3 open issues"],
      };
      tree.write({ "dirty.txt": "", "build/a": "", "draft/a": "", "sketch/a": "" });
      return start({ settings: { guards: { ...guards, unreadableFiles: [".env"] } } });
    });

    it("Session status tells it the branch, the changes and the user's extras", async () => {
      assert.match(await play("Done."), /Branch: task\nLast commit: \w+ Start\n.*\?\? dirty.txt.*3 open issues/s);
    });

    it("leave the user's three settings files working, once each", async () => {
      const ran = () => repoAt(claude.home).read("own-hooks").trim().split("\n").sort();
      await until(() => ran().length >= 3);
      assert.deepEqual(ran(), ["local", "project", "user"]);
    });

    it("Protected files refuses a write, a shell write and a read, but not their neighbours", async () => {
      const read = (file: string) => call("Read", { file_path: join(tree.path, file) });
      await play(
        write(".env.local", "x"),
        bash("echo B=2 >>build/../.env"),
        read(".env"),
        write(".env.example", "x"),
        read("biome.json"),
      );
      assert.deepEqual(
        last().results.map(({ isError }) => isError),
        [true, true, true, false, false],
      );
      assert.match(last().results[1].text, /\.env is protected/);
      assert.deepEqual([has(".env.local"), tree.read(".env"), has(".env.example")], [false, "A=1\n", true]);
    });

    it("Stay in the worktree refuses an edit in the checkout, but not one in a scratch folder", async () => {
      const elsewhere = join(scratch(), "a.txt");
      assert.match(await play(write(join(repo.path, "a.txt"), "x"), write(elsewhere, "x")), /another checkout/);
      assert.deepEqual([existsSync(join(repo.path, "a.txt")), existsSync(elsewhere)], [false, true]);
    });

    it("Branch protection refuses a push to main, but not one of the task's branch", async () => {
      assert.match(
        await play(bash("git push origin HEAD:main"), bash("git push origin task")),
        /may not push to or from main/,
      );
      assert.match(repo.git("ls-remote", "origin"), /^\w+\trefs\/heads\/task$/);
    });

    it("Destructive commands wait for Deny or Allow, also through a reload, but a commit message and build output do not", async () => {
      claude.model.script = steps(
        bash("git commit --allow-empty -m 'No rm -rf'"),
        bash("rm -rf build"),
        bash("ls && rm -fr draft"),
        bash("rm -rf sketch"),
      );
      await agent.send("clean up");
      const { request } = await agent.next("waiting");
      assert.deepEqual(
        [request.kind, request.summary],
        ["guard", "rm -fr draft would remove uncommitted work: draft/"],
      );
      await keeper.reload();
      await agent.answer(request.id, { allow: false, reason: "Keep it." });
      await agent.answer((await agent.next("waiting")).request.id, { allow: true });
      await agent.next("turnEnded");
      assert.match(last().results[2].text, /`rm -fr draft` would remove.*destructive command.*Keep it/);
      assert.deepEqual(
        [has("build"), has("draft"), has("sketch"), tree.git("log", "-1", "--format=%s")],
        [false, true, false, "No rm -rf"],
      );
    });

    it("hold while no editor is attached", async () => {
      claude.model.script = async (talk) => {
        await keeper.agents.disconnect();
        return steps(bash("echo >.env"))(talk);
      };
      await agent.send("while away");
      await until(() => last().prompt.includes("while away") && last().results.length === 1);
      await keeper.reload();
      await agent.next("turnEnded");
      assert.equal(tree.read(".env"), "A=1\n");
    });

    it("Format, then lint fixes what it can with the project's Biome, and sends back the rest", async () => {
      assert.doesNotMatch(await play(write("good.js", "export const a   =  'x'")), /needs fixing/);
      assert.equal(tree.read("good.js"), 'export const a = "x";\n');
      assert.match(
        await play(write("bad.js", "export const a = (b) => b === b;\n")),
        /bad.js was written, but needs fixing.*noSelfCompare/s,
      );
    });

    it("Markdown tidy tags fences and collapses blank lines, in Markdown only", async () => {
      const text = "# A\n\n\n\n```\nnpm ci\n\n\nnpm test\n```\n";
      assert.match(await play(write("a.md", text), write("b.txt", text)), /a.md were tidied/);
      assert.deepEqual([tree.read("a.md"), tree.read("b.txt")], ["# A\n\n```bash\nnpm ci\n\n\nnpm test\n```\n", text]);
    });

    it("write the audit log and the trace, with secrets masked", async () => {
      await play(bash("API_KEY=hunter2 true"));
      const audit = repo
        .read(".jidoka/audit.jsonl")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      const { time, reason, ...first } = audit[0];
      assert.deepEqual(first, {
        task: "W1",
        tool: "Write",
        file: ".env.local",
        decision: "deny",
        by: "Protected files",
      });
      assert.ok(Date.parse(time) > 0 && reason);
      assert.equal(audit.at(-1).command, "API_KEY=*** true");
      const trace = await readTrace(repo.path, agent.task.uuid);
      const { checks } = trace.find(({ subject }) => subject === "Bash rm -rf sketch");
      assert.deepEqual(
        checks.map(({ name, decision }) => `${name}: ${decision}`),
        ["Destructive commands: ask", "You: allow"],
      );
      assert.doesNotMatch(JSON.stringify(trace), /hunter2/);
      assert.equal(repo.git("status", "--porcelain"), "");
    });
  });

  describe("agent hooks", () => {
    const ifInput = (text: string, then: string) => `if grep -q '${text}'; then ${then}; fi`;
    const once = (name: string) => `[ -e ${name} ] && rm ${name} && echo "${name} says go on" >&2 && exit 2; true`;
    before(() => {
      const agentHooks = {
        ...hooksOn("SessionStart", ['echo "export GREETING=from-env-file" >>"$CLAUDE_ENV_FILE"; echo "Start context"']),
        ...hooksOn("UserPromptSubmit", ["echo Prompt context", ifInput("forbidden", "echo Not that.; exit 2")]),
        ...hooksOn(
          "PreToolUse",
          [
            ifInput("touch blocked", "echo Use another name. >&2; exit 2"),
            ifInput(
              "echo old",
              says({ hookSpecificOutput: { updatedInput: { command: "echo new" }, additionalContext: "Pre context" } }),
            ),
            ifInput("touch asked", says({ hookSpecificOutput: { permissionDecision: "ask" } })),
          ],
          "Bash",
        ),
        ...hooksOn("PostToolUse", [
          ifInput("post.txt", says({ decision: "block", reason: "Post feedback", systemMessage: "For the person" })),
          ifInput("halt.txt", says({ continue: false, stopReason: "Enough." })),
        ]),
        ...hooksOn("Stop", [once("stop")]),
        ...hooksOn("SubagentStop", [once("substop")]),
        ...hooksOn("PreCompact", ["echo Not now. >&2; exit 2"], "manual"),
        ...hooksOn("Notification", ["cat >notified"], "permission_prompt"),
        ...hooksOn("SessionEnd", ["cat >ended"]),
      };
      return start({ settings: { agentHooks } });
    });

    it("SessionStart and UserPromptSubmit add context, and CLAUDE_ENV_FILE works", async () => {
      const told = await play(bash("echo $GREETING"));
      for (const text of [/Start context/, /Prompt context/, /from-env-file/]) assert.match(told, text);
    });

    it("UserPromptSubmit keeps a prompt from the model", async () => {
      const before = claude.model.requests.length;
      const { outcome, message } = await agent.turn("forbidden");
      assert.deepEqual([outcome, message], ["failed", "The prompt was refused: Not that."]);
      await play("Done.");
      assert.doesNotMatch(toldSince(before), /forbidden/);
    });

    it("PreToolUse blocks a call, rewrites one, and asks on the card", async () => {
      assert.match(await play(bash("touch blocked"), bash("echo old")), /Use another name.*Pre context/s);
      assert.deepEqual([has("blocked"), last().results[1].text.split("\n")[0]], [false, "new"]);
      claude.model.script = steps(bash("touch asked"));
      await agent.send("ask");
      await agent.answer((await agent.next("waiting")).request.id, { allow: true });
      await agent.next("turnEnded");
      assert.ok(has("asked"));
    });

    it("PostToolUse gives feedback, tells the person, and can end the turn", async () => {
      assert.match(await play(write("post.txt", "")), /Post feedback/);
      const tab = agent.open();
      await tab.shows("For the person");
      claude.model.script = steps(write("halt.txt", ""), write("never.txt", ""));
      assert.equal((await agent.turn("halt")).message, "Enough.");
      await play("Done.");
      assert.equal(has("never.txt"), false);
    });

    it("Stop and SubagentStop make the agent go on", async () => {
      tree.write({ stop: "" });
      assert.match(await play("Done."), /stop says go on/);

      tree.write({ substop: "" });
      const from = claude.model.requests.length;
      const delegate = call("Agent", { description: "Look", prompt: "Look around", subagent_type: "general-purpose" });
      claude.model.script = (talk) => (talk.prompt.trim() === "delegate" ? steps(delegate)(talk) : "Done.");
      await agent.turn("delegate");
      await until(() => /substop says go on/.test(toldSince(from)));
    });

    it("PreCompact keeps the conversation from being compacted", async () => {
      await agent.send("/compact", "command");
      await agent.next("ready");
      await agent.open().shows("Not now.");
      await play("Done.");
      assert.ok(last().prompts.some((prompt) => prompt.includes("delegate")));
    });

    it("Notification and SessionEnd run", async () => {
      const options = ["A", "B"].map((label) => ({ label, description: label }));
      claude.model.script = steps(
        call("AskUserQuestion", { questions: [{ question: "Which?", header: "H", options }] }),
      );
      await agent.send("ask me");
      await until(() => JSON.parse(tree.read("notified")).notification_type === "permission_prompt");
      await agent.stop();
      assert.equal(JSON.parse(tree.read("ended")).hook_event_name, "SessionEnd");
    });
  });

  describe("validation", () => {
    before(() => {
      const onStop = { exports: { "api.js": ["answer"] }, commands: ["grep -q 42 api.js"], rounds: 2 };
      const columns = [{ id: "build", name: "Build", role: "doing", validation: { onStop } }];
      return start({
        settings: { columns, validation: { onWrite: [{ files: "*.cjs", command: "node --check {{file}}" }] } },
      });
    });

    it("sends a failed check straight back after a write", async () => {
      assert.doesNotMatch(await play(write("sound.cjs", "1")), /needs fixing/);
      assert.match(await play(write("broken.cjs", "(")), /broken.cjs was written, but needs fixing.*SyntaxError/s);
    });

    it("keeps a turn going until its column's checks pass", async () => {
      await keeper.agents.setColumn(agent.process, "build");
      claude.model.script = ({ news }) => {
        if (news.includes("api.js does not exist")) return bash("echo 'export const answer = 41' >api.js");
        return news.includes("round 2 of 2") ? bash("echo 'export const answer = 42' >api.js") : "Done.";
      };
      assert.equal((await agent.turn("build")).outcome, "done");
      assert.deepEqual([tree.read("api.js"), agent.all("failed")], ["export const answer = 42\n", []]);
    });

    it("calls the person when the rounds are used up", async () => {
      tree.write({ "api.js": "const answer = 42" });
      assert.match(await play("Done."), /round 1 of 2.*round 2 of 2/s);
      assert.deepEqual(agent.all("failed"), [
        { type: "failed", reason: "Validation still fails after 2 rounds: api.js does not export answer." },
      ]);
      assert.ok(agent.types().lastIndexOf("failed") < agent.types().lastIndexOf("turnEnded"));
      await until(async () => (await readTrace(repo.path, agent.task.uuid)).at(-1).decision === "halt");
      await agent.stop();
    });

    it("gives a validator its prompt, tools and hooks, only while it runs", async () => {
      claude.model.script = steps(bash("ls"), write("checked.txt", ""));
      await keeper.headless({ cwd: tree.path, prompt: "check", definition: "checker" });
      assert.match(last().system, /You only check/);
      assert.match(last().results[0].text, /Said by the checker/);
      assert.equal(has("checked.txt"), false);
      await keeper.headless({ cwd: tree.path, prompt: "build" });
      assert.deepEqual(
        last().results.map(({ isError }) => isError),
        [false, false],
      );
    });
  });
});
