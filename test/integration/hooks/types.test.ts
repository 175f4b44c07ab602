import assert from "node:assert/strict";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { limits } from "../../../src/model/limits";
import { isAlive } from "../../../src/store/liveness";
import { aClaude, aHold, aRepo, scratch, steps, until, write } from "../../support";
import { addRemote, aForge } from "../../support/forge";
import { useCleanGit } from "../../support/git";
import { type Project, type ProjectOptions, useProjects } from "../../support/runtime";

describe("a hook on a real board", () => {
  const aProject = useProjects();
  const forge = aForge();
  useCleanGit(() => forge.env);

  /** A board on which W1 has just arrived in a column with these hooks. */
  async function arriveAt(hooks: object[], options: ProjectOptions & { task?: object } = {}) {
    const columns = [
      { id: "todo", name: "Todo", role: "backlog" },
      { id: "here", name: "Here", role: "doing", autoSpawn: false, hooks },
      { id: "there", name: "There", role: "review", autoSpawn: false },
      { id: "shut", name: "Shut", role: "review", gates: [script("exit 3")] },
    ];
    const project = await aProject({ ...options, settings: { columns, ...options.settings } });
    await project.do.createTask({ title: "Add a greeting", ...options.task });
    await project.do.moveTask({ task: "W1", column: "here" });
    return project;
  }

  const script = (command: string) => ({ type: "script", command });
  const makeFile = script("echo hello > greeting.txt");
  const settled = (project: Project) =>
    project.until("W1", ({ arriving, runs }) => !arriving && runs.every(({ outcome }) => outcome !== "running"));
  const runOf = (project: Project, type: string) => project.task("W1").runs.findLast(({ hook }) => hook?.type === type);
  const outputOf = (project: Project, type: string) =>
    project.do.getRunOutput({ task: "W1", run: runOf(project, type).id });
  const inWorktree = (project: Project, name: string) => join(project.task("W1").worktreePath, name);

  async function resultOf(project: Project, type: string) {
    await settled(project);
    const { outcome, summary } = runOf(project, type);
    return summary ? `${outcome}: ${summary}` : outcome;
  }

  async function cancel(project: Project, type: string) {
    await project.do.cancelRun({ task: "W1", run: (await until(() => runOf(project, type))).id });
    assert.equal(await resultOf(project, type), "cancelled: was cancelled");
    await project.until("W1", ({ slot }) => !slot);
  }

  /** An agent that works until it is given its answer, for where the CLI is not the point. */
  function aSlowAgent(prelude = "") {
    const folder = scratch();
    const work = `${prelude} cd ${folder}; touch started; until [ -s answer ]; do printf ' '; sleep 0.1; done; cat answer`;
    const slow = { command: "sh", args: ["-c", work, "{{prompt}}"] };
    const settings = { agent: { default: "slow", profiles: { slow } }, worktree: { enabled: false } };
    return {
      settings,
      started: () => until(() => existsSync(join(folder, "started"))),
      answer: (text: string) => writeFileSync(join(folder, "answer"), text),
    };
  }

  const refusal = () => ({ status: 400, message: "The model says no." });

  describe("script", () => {
    it("runs in the worktree and is told about the task", async () => {
      const names = "ID IDENTIFIER TITLE DESCRIPTION STATUS COMPLEXITY PRIORITY NEEDS_REVIEW".split(" ");
      const others = "BOARD_ID BOARD_NAME COLUMN_ID COLUMN_NAME AGENT_NAME HOOK_NAME".split(" ");
      const all = [...names.map((name) => `TASK_${name}`), ...others].map((name) => `"$${name}"`).join(" ");
      const hook = { ...script(`printf '%s|' ${all} "$PWD" {{branchName}}`), name: "tell" };
      const project = await arriveAt([hook], { task: { description: "Say hi" } });
      const { worktreePath, branch } = await settled(project);
      assert.equal(
        await outputOf(project, "script"),
        `1|W1|Add a greeting|Say hi|in_progress|small|medium|false|1|repo|here|Here|line|tell|${worktreePath}|${branch}|`,
      );
    });

    it("runs in the project when worktrees are off, where there is none to create", async () => {
      const hooks = [{ type: "create-worktree" }, makeFile];
      const project = await arriveAt(hooks, { settings: { worktree: { enabled: false } } });
      assert.match(await resultOf(project, "create-worktree"), /^skipped/);
      assert.equal(project.repo.read("greeting.txt"), "hello\n");
    });

    it("ends with all that it started when the card is dragged away, however much it prints", async () => {
      const project = await arriveAt([script("sleep 999 & echo $!; yes")]);
      const output = await until(async () => /^(\d+)\n[\s\S]*left out/.exec(await outputOf(project, "script")));
      await project.do.moveTask({ task: "W1", column: "todo" });
      assert.equal(await resultOf(project, "script"), "cancelled: was cancelled");
      assert.equal(isAlive(Number(output[1]), Date.now()), false);
      assert.ok((await outputOf(project, "script")).length < 70_000);
    });
  });

  describe("agent", () => {
    const writer = () => aClaude(steps(write("greeting.txt", "hi"), "Tried."));

    it("answers its prompt with no session, and may not change files unasked", async () => {
      const claude = await writer();
      const project = await arriveAt([{ type: "agent", prompt: "Work on {{identifier}}" }], { claude });
      assert.deepEqual([await resultOf(project, "agent"), project.task("W1").agentState], ["passed", "none"]);
      assert.match(claude.model.requests.at(-1).prompt, /Work on W1/);
      assert.match(await outputOf(project, "agent"), /Tried\./);
      assert.equal(existsSync(inWorktree(project, "greeting.txt")), false);
    });

    it("may change them with autoApprove, unless it runs as root, which Claude Code refuses", async () => {
      const project = await arriveAt([{ type: "agent", prompt: "Go", autoApprove: true }], { claude: await writer() });
      const isRoot = process.getuid?.() === 0;
      assert.match(await resultOf(project, "agent"), isRoot ? /^failed.*skip-permissions.*root/ : /^passed/);
      assert.equal(existsSync(inWorktree(project, "greeting.txt")), !isRoot);
    });

    it("as a review, passes only on approval and lists what to fix", async () => {
      const findings = [{ severity: "critical", file: "greeting.txt", line: 1, text: "Too quiet" }];
      const claude = await aClaude(({ prompt }) =>
        JSON.stringify(
          prompt.includes("Be strict")
            ? { verdict: "changes_requested", summary: "Shout", findings }
            : { verdict: "approved" },
        ),
      );
      const reviews = [
        { type: "agent", review: true },
        { type: "agent", review: true, prompt: "Be strict" },
      ];
      const project = await arriveAt([makeFile, ...reviews], { claude });
      assert.equal(await resultOf(project, "agent"), "failed: asked for changes: Shout");
      assert.equal(project.task("W1").runs[1].summary, "approved the change");
      assert.match(await outputOf(project, "agent"), /\[critical\] greeting\.txt:1 Too quiet/);
    });

    it("fails with the model's error", async () => {
      const project = await arriveAt([{ type: "agent", prompt: "Go" }], { claude: await aClaude(refusal) });
      assert.match(await resultOf(project, "agent"), /^failed.*The model says no/);
    });

    it("stops at its time limit", async () => {
      const project = await arriveAt([{ type: "agent", prompt: "Go", timeout: 0.5 }], aSlowAgent());
      assert.equal(await resultOf(project, "agent"), "timedOut: timed out after 0.5 s");
      await project.until("W1", ({ slot, error }) => !slot && error);
    });
  });

  it("agent can be cancelled while the model thinks, and frees its slot", async () => {
    const claude = await aClaude(() => aHold().promise);
    const project = await arriveAt([{ type: "agent", prompt: "Go" }], { claude });
    await until(() => claude.model.requests.length > 0);
    await cancel(project, "agent");
  });

  for (const type of ["refine-prompt", "execute-ai"]) {
    it(`${type} can be cancelled while its agent works, and frees its slot`, async () => {
      const agent = aSlowAgent();
      const project = await arriveAt([{ type }], agent);
      await agent.started();
      await cancel(project, type);
    });
  }

  describe("refine-prompt", () => {
    const refine = [{ type: "refine-prompt" }];

    it("rewrites the description, and the original can be restored", async () => {
      const claude = await aClaude(() => "```markdown\n## Requirements\n- Greet\n```");
      const project = await arriveAt(refine, { claude, task: { description: "say hi" } });
      assert.equal((await settled(project)).description, "## Requirements\n- Greet");
      assert.match(claude.model.requests.at(-1).prompt, /Add a greeting\s+say hi/);
      await project.do.restoreDescription({ task: "W1" });
      assert.equal(project.task("W1").description, "say hi");
    });

    it("leaves a description that the person has edited meanwhile", async () => {
      const agent = aSlowAgent();
      const project = await arriveAt(refine, agent);
      await agent.started();
      await project.do.editTask({ task: "W1", description: "Mine" });
      agent.answer("Refined");
      assert.match(await resultOf(project, "refine-prompt"), /^skipped.*edited/);
      assert.equal(project.task("W1").description, "Mine");
    });

    it("skips a description of over 500 characters, and fails for a shorter one when the agent is missing", async () => {
      const hooks = [{ type: "refine-prompt", agent: "claude" }];
      const [long, short] = await Promise.all(
        [501, 500].map((length) => arriveAt(hooks, { task: { description: "x".repeat(length) } })),
      );
      assert.match(await resultOf(long, "refine-prompt"), /^skipped.*over 500/);
      assert.match(await resultOf(short, "refine-prompt"), /^failed.*no-claude/);
      assert.equal(short.task("W1").description.length, 500);
    });
  });

  describe("execute-ai", () => {
    it("gives the agent the queued messages in order, and ends when it has done them", async () => {
      const gate = join(scratch(), "go");
      const claude = await aClaude((turn) =>
        steps(write(`${/make (\w+)/.exec(turn.prompt)[1]}.txt`, "x"), "Done.")(turn),
      );
      const hooks = [script(`until [ -e ${gate} ]; do sleep 0.05; done`), { type: "execute-ai" }, script("ls *.txt")];
      const project = await arriveAt(hooks, { claude });
      for (const text of ["make one", "make two"]) await project.do.sendMessage({ task: "W1", text });
      writeFileSync(gate, "");
      assert.equal(await resultOf(project, "execute-ai"), "passed");
      assert.equal(await outputOf(project, "script"), "one.txt\ntwo.txt\n");
      assert.match(claude.model.requests.at(-1).prompts.join("|"), /make one[\s\S]*\|[\s\S]*make two/);
    });

    it("fails when the agent's turn does, and the hooks after it are skipped", async () => {
      const project = await arriveAt([{ type: "execute-ai" }, makeFile], { claude: await aClaude(refusal) });
      assert.match(await resultOf(project, "execute-ai"), /^failed/);
      assert.match(await resultOf(project, "script"), /^skipped/);
    });
  });

  describe("spawn-agent, send-command and kill-session", () => {
    it("start the session with a prompt, and type into it", async () => {
      const hooks = [
        { type: "spawn-agent", prompt: "write {{identifier}}.txt" },
        { type: "send-command", command: "write sent-{{identifier}}.txt" },
      ];
      const project = await arriveAt(hooks);
      await until(() => ["W1.txt", "sent-W1.txt"].every((name) => existsSync(inWorktree(project, name))));
      assert.deepEqual(
        [await resultOf(project, "spawn-agent"), await resultOf(project, "send-command")],
        ["passed", "passed"],
      );
    });

    it("suspend it, and it can be resumed", async () => {
      const started = script("until [ -e started ]; do sleep 0.05; done");
      const project = await arriveAt([
        { type: "spawn-agent", prompt: "write started" },
        started,
        { type: "kill-session" },
      ]);
      assert.deepEqual(
        [await resultOf(project, "kill-session"), project.task("W1").agentState],
        ["passed", "suspended"],
      );
      await project.do.resumeSession({ task: "W1" });
      await project.until("W1", ({ session }) => session.process?.pid);
    });

    it("fail to send when the agent has too many messages waiting", async () => {
      const project = await arriveAt([{ type: "send-command", command: "Hello" }]);
      const messages = Array.from({ length: limits.queuedMessages - 1 }, () => ({ task: "W1", text: "Also" }));
      await settled(project);
      await Promise.all(messages.map((message) => project.do.sendMessage(message)));
      await project.do.rerun({ task: "W1", run: runOf(project, "send-command").id });
      await project.until("W1", ({ runs }) => runs.length === 2);
      assert.match(await resultOf(project, "send-command"), /^failed.*100 messages waiting/);
    });

    it("fail to suspend, within its time limit, an agent that will not go, which is ended all the same", async () => {
      const agent = aSlowAgent("trap '' HUP INT TERM;");
      const go = join(scratch(), "go");
      const wait = script(`until [ -e ${go} ]; do sleep 0.05; done`);
      const project = await arriveAt([{ type: "spawn-agent" }, wait, { type: "kill-session", timeout: 0.2 }], agent);
      await agent.started();
      const { session } = await project.until("W1", ({ session }) => session.process?.pid);
      writeFileSync(go, "");
      assert.equal(await resultOf(project, "kill-session"), "timedOut: timed out after 0.2 s");
      await project.until("W1", ({ error, slot }) => error && !slot);
      assert.equal(isAlive(session.process.pid, Date.now()), false);
    });

    it("are skipped for a human task", async () => {
      const hooks = [{ type: "spawn-agent" }, { type: "send-command", command: "Hello" }, { type: "execute-ai" }];
      const { runs, messages } = await settled(await arriveAt(hooks, { task: { humanTask: true } }));
      assert.deepEqual([runs.map(({ outcome }) => outcome), messages], [["skipped", "skipped", "skipped"], []]);
    });

    it("put the reason on the card when the agent cannot start", async () => {
      const project = await arriveAt([{ type: "spawn-agent", agent: "claude" }]);
      assert.match((await project.until("W1", ({ error }) => error)).error, /no-claude/);
    });
  });

  describe("create-worktree and cleanup-worktree", () => {
    it("make the worktree, and remove it with its branch after saving the work", async () => {
      const hooks = [{ type: "create-worktree" }, makeFile, { type: "cleanup-worktree", deleteBranch: true }];
      const project = await arriveAt(hooks);
      const path = (await resultOf(project, "create-worktree")).replace("passed: prepared ", "");
      const [ref] = project.task("W1").savedWork;
      assert.equal(await resultOf(project, "cleanup-worktree"), `passed: saved work that had not landed as ${ref}`);
      assert.equal(project.repo.git("show", `${ref}:greeting.txt`), "hello");
      assert.deepEqual([existsSync(path), project.repo.git("branch", "--list", "jidoka/*")], [false, ""]);
    });

    it("keep the branch unless told otherwise", async () => {
      const project = await arriveAt([makeFile, { type: "cleanup-worktree" }]);
      assert.equal((await settled(project)).worktreePath, undefined);
      assert.match(project.repo.git("branch", "--list", "jidoka/*"), /w1/);
    });

    it("save a repository inside the worktree, for Restore Saved Work", async () => {
      const nested =
        "git init -q inner; git -C inner -c user.name=T -c user.email=t@example.com commit -qm a --allow-empty";
      const project = await arriveAt([script(nested), { type: "cleanup-worktree", deleteBranch: true }]);
      assert.match(await resultOf(project, "cleanup-worktree"), /^passed: saved work/);
      await project.do.restoreSavedWork({ ref: (await settled(project)).savedWork[0] });
      assert.ok(existsSync(inWorktree(project, "inner/.git")));
    });

    it("fail in a repository with no commit", async () => {
      const project = await arriveAt([{ type: "create-worktree" }], { repo: aRepo({}) });
      assert.match(await resultOf(project, "create-worktree"), /^failed.*commit/);
    });

    it("can be cancelled during the set-up command", async () => {
      const settings = { worktree: { setupCommand: "touch setting-up; sleep 999" } };
      const project = await arriveAt([{ type: "create-worktree" }], { settings });
      await until(() => existsSync(inWorktree(project, "setting-up")));
      await cancel(project, "create-worktree");
    });
  });

  describe("create-pr", () => {
    const hooks = [makeFile, { type: "create-pr", title: "{{identifier}}: {{title}}" }];
    const url = "https://github.example/o/r/pull/7";

    it("pushes the branch, puts the link on the card, and reuses the pull request on Rerun", async () => {
      const repo = aRepo();
      const remote = addRemote(repo);
      forge.answer("pr list", []);
      forge.answer("pr create", `${url}\n`);
      const project = await arriveAt(hooks, { repo });
      assert.equal(await resultOf(project, "create-pr"), `passed: opened ${url}`);
      const { branch, pullRequest } = project.task("W1");
      assert.deepEqual([pullRequest.url, remote.git("show", `${branch}:greeting.txt`)], [url, "hello"]);
      assert.ok(forge.calls().flat().includes("--title=W1: Add a greeting"));

      forge.answer("pr list", [{ url }]);
      await project.do.rerun({ task: "W1", run: runOf(project, "create-pr").id });
      await until(() => runOf(project, "create-pr").summary === `updated ${url}`);
    });

    it("fails where there is no remote", async () => {
      assert.match(await resultOf(await arriveAt(hooks), "create-pr"), /^failed.*no remote/);
    });

    it("can be cancelled while it pushes", async () => {
      const repo = aRepo();
      addRemote(repo);
      const pushing = join(scratch(), "pushing");
      repo.git("config", "remote.origin.receivepack", `touch ${pushing}; sleep 999;:`);
      const project = await arriveAt(hooks, { repo });
      await until(() => existsSync(pushing));
      await cancel(project, "create-pr");
    });
  });

  describe("move-task and play-sound", () => {
    it("play, and move the card to the next column", async () => {
      const project = await arriveAt([{ type: "play-sound", sound: "bell" }, { type: "move-task" }]);
      assert.equal(await resultOf(project, "move-task"), "passed");
      assert.deepEqual([project.task("W1").column, project.sounds], ["there", ["bell"]]);
    });

    it("move it after a failure too, and keep the error", async () => {
      const project = await arriveAt([script("exit 1"), { type: "move-task", target: "Todo" }]);
      assert.match((await project.until("W1", ({ column }) => column === "todo")).error, /exited with 1/);
    });

    it("say why the card could not move", async () => {
      const [gated, lost] = await Promise.all(
        ["shut", "nowhere"].map((target) => arriveAt([{ type: "move-task", target }])),
      );
      assert.match(await resultOf(gated, "move-task"), /^failed.*exited with 3/);
      assert.match(await resultOf(lost, "move-task"), /^failed.*nowhere/);
    });
  });

  describe("land", () => {
    it("brings the work into the base branch", async () => {
      const project = await arriveAt([makeFile, { type: "land" }]);
      assert.match(await resultOf(project, "land"), /^passed/);
      assert.equal(project.repo.read("greeting.txt"), "hello\n");
    });

    it("can be cancelled while it commits, and leaves the base and the work as they were", async () => {
      const repo = aRepo();
      const base = repo.git("rev-parse", "main");
      const committing = join(scratch(), "committing");
      writeFileSync(join(repo.path, ".git/hooks/pre-commit"), `#!/bin/sh\ntouch ${committing}; sleep 999`, {
        mode: 0o755,
      });
      const project = await arriveAt([makeFile, { type: "land" }], { repo });
      await until(() => existsSync(committing));
      await cancel(project, "land");
      assert.deepEqual([repo.git("rev-parse", "main"), project.task("W1").landing], [base, undefined]);
      assert.ok(existsSync(inWorktree(project, "greeting.txt")));

      rmSync(join(repo.path, ".git/hooks/pre-commit"));
      assert.deepEqual(await project.do.landTask({ task: "W1" }), { landed: true });
    });

    it("fails rather than write over the person's own file", async () => {
      const repo = aRepo();
      repo.write({ "greeting.txt": "mine" });
      const project = await arriveAt([makeFile, { type: "land" }], { repo });
      assert.match(await resultOf(project, "land"), /^failed.*greeting\.txt/);
      assert.equal(repo.read("greeting.txt"), "mine");
    });
  });
});
