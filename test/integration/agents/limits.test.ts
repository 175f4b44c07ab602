import assert from "node:assert/strict";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkSetup } from "../../../src/agents/setup";
import { aRepo, cleanEnv, scratch } from "../../support";
import { aKeeper, type KeeperRig } from "../../support/agents";
import { aCli } from "../../support/clis";
import { useProjects } from "../../support/runtime";

/** A shell script in place of a CLI that cannot be installed here. */
function aStandIn(script: string): { command: string } {
  const command = join(scratch({ cli: `#!/bin/sh\n${script}\n` }), "cli");
  chmodSync(command, 0o755);
  return { command };
}

describe("an agent that lacks something", function () {
  this.timeout(120_000);
  let keeper: KeeperRig | undefined;
  const open = async (folder, env, profiles) => {
    keeper = await aKeeper(folder, env, profiles);
  };
  afterEach(async () => {
    await keeper?.close();
    keeper = undefined;
  });

  it("says that its state is estimated and its guards are off, gives its output as the plan, and resumes", async () => {
    const cursor = aStandIn('[ "$1" = create-chat ] && exec echo chat-1234\necho "Ran with $*"; read -r line');
    await open(aRepo().path, cleanEnv(scratch()), { cursor_agent: cursor });
    const agent = await keeper.start({ agent: "cursor", mode: "plan", prompt: "Go" });
    const { estimated, unguarded, caveats } = await agent.next("launched");
    assert.deepEqual([estimated, unguarded], [true, true]);
    assert.deepEqual(caveats, ["Guards are not enforced: Cursor CLI cannot refuse a tool call."]);
    assert.equal((await agent.next("conversation")).id, "chat-1234");
    const { plan, request } = await agent.next("planned");
    assert.match(plan, /^Ran with --mode plan --resume chat-1234 Go\n\nWhile you are in this read-only mode/);
    assert.equal(request, undefined);
  });

  it("says that it can write in a read-only column, and gets a definition in front of its prompt", async () => {
    const repo = aRepo({ ".claude/agents/critic.md": "---\ntools: Read\nmodel: opus\n---\nFind faults." });
    await open(repo.path, cleanEnv(scratch()), { warp: aStandIn('echo "$*"') });
    let log = "";
    const run = { prompt: "Review", mode: "plan", definition: "critic", onOutput: (text) => (log += text) };
    assert.equal((await keeper.headless(run)).text, "agent run --prompt Find faults.\n\nReview");
    assert.match(log, /critic can use every tool\.\nWarp Agent has no read-only mode, so it can write/);
  });

  it("says that guards are off when the person declines Codex's hooks", async () => {
    const [codex, repo] = [await aCli("codex"), aRepo()];
    codex.trust(repo);
    await open(repo.path, codex.env, { codex: { command: codex.command } });
    const agent = await keeper.start({ prompt: "Build" });
    await agent.next("waiting");
    agent.open().write("3\r");
    assert.match((await agent.next("launched")).caveats.join(), /Guards are not enforced/);
  });
});

describe("an agent that cannot work", function () {
  this.timeout(120_000);
  const aProject = useProjects();

  async function errorOf(agent: string, profile: object) {
    const settings = { agent: { maxConcurrentSessions: 1, profiles: { [agent]: profile } } };
    const project = await aProject({ settings });
    await project.do.createTask({ title: "First", agent, column: "executing" });
    await project.do.createTask({ title: "Second", column: "executing" });
    await project.until("W2", ({ agentState }) => agentState === "idle");
    return project.task("W1").error;
  }

  it("is missing: the card says so, and the next one starts", async () => {
    assert.match(
      await errorOf("gemini", { command: "no-gemini" }),
      /"no-gemini" was not found\. Install it \(npm install/,
    );
  });

  it("crashes: the card has its last words, and the next one starts", async () => {
    assert.match(
      await errorOf("aider", aStandIn("echo No module named litellm; exit 3")),
      /exited with 3: No module named litellm/,
    );
  });

  it("is signed out of Codex: the card says how to sign in, and the next one starts", async () => {
    const { command, env, home } = await aCli("codex");
    const config = join(home, ".codex/config.toml");
    writeFileSync(config, readFileSync(config, "utf8").replace(/^model_provider = .*/m, ""));
    assert.match(await errorOf("codex", { command, env }), /Codex is signed out\. Run `codex login`/);
  });
});

describe("checking the setup", () => {
  it("finds each program with its version, or says what is wrong", async () => {
    // Every agent has a profile, so that none that came with the machine is run.
    const absent = ["claude_code", "opencode", "copilot", "cursor", "aider", "warp"].map((id) => [
      id,
      { command: `./${id}` },
    ]);
    const profiles = {
      ...Object.fromEntries(absent),
      codex: aStandIn("echo 'WARNING 1.2' >&2; echo codex-cli 0.9.1"),
      gemini: aStandIn("echo 'Node is too old' >&2; exit 1"),
      mine: aStandIn("touch asked"),
      typo: { extends: "codx" },
    };
    const repo = aRepo({ ".claude/agents/good.md": "Be good.", ".claude/agents/bad.md": "---" });
    const { git, agents, definitions } = await checkSetup({ folder: repo.path, env: cleanEnv(scratch()) }, profiles);
    const found = Object.fromEntries(agents.map((agent) => [agent.id, agent]));

    assert.ok(repo.git("--version").includes(git.version));
    assert.equal(agents.length, 10);
    assert.deepEqual([found.codex.version, found.codex.lacks], ["0.9.1", ["plan exit"]]);
    assert.match(found.gemini.problem, /exited with 1: Node is too old/);
    assert.match(found.claude_code.problem, /Correct jidoka\.agent\.profiles\.claude_code\.command/);
    assert.match(found.typo.problem, /extends: there is no agent "codx"/);
    assert.deepEqual([found.mine.path, repo.git("status", "--porcelain")], [profiles.mine.command, ""]);
    assert.deepEqual(
      definitions.map(({ name, problem }) => name ?? /no closing/.test(problem)),
      [true, "good"],
    );
  });
});
