import assert from "node:assert/strict";
import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { aClaude, aRepo, bash, scratch, steps, until, write } from "../../support";
import { aKeeper, type KeeperRig } from "../../support/agents";
import { aCli, type CliId, toolsOf } from "../../support/clis";
import { slowCases } from "../../support/long";
import { useProjects } from "../../support/runtime";

const noHttp = { allowedHttpHookUrls: [] };
const off = ["Guards are not enforced: the agent's hooks are off."];

describe("an agent whose hooks are cut off", function () {
  this.timeout(120_000);
  let keeper: KeeperRig | undefined;
  afterEach(async () => {
    await keeper?.close();
    keeper = undefined;
  });

  /** A real CLI whose model tries to write a protected file in each turn. */
  async function aWriter(id: CliId, { files = {}, profile = {}, first = (): unknown => undefined } = {}) {
    const repo = aRepo(files);
    const locked = join(repo.path, "flake.lock");
    const play = steps(toolsOf[id].write(locked, "x\n"), "Done.");
    const cli = await aCli(id, async (now) => {
      if (now.results.length === 0) await first();
      return play(now);
    });
    cli.trust(repo);
    keeper = await aKeeper(repo.path, cli.env, { [id]: { command: cli.command, ...profile } });
    const told = () => cli.model.requests.at(-1).results[0].text;
    return { cli, told, hasWritten: () => existsSync(locked) };
  }

  /** Settings that Claude Code takes, from a file in which Jidoka does not look. */
  const unforeseen = { args: ["--managed-settings", JSON.stringify(noHttp)] };

  describe("in Claude Code", () => {
    const aProject = useProjects();

    for (const [file, settings] of Object.entries({
      "settings.json": noHttp,
      "settings.local.json": { sandbox: { enabled: true } },
    })) {
      it(`is guarded from its first start with ${JSON.stringify(settings)}`, async () => {
        const { told } = await aWriter("claude", { files: { [`.claude/${file}`]: JSON.stringify(settings) } });
        const agent = await keeper.start({ prompt: "Save the key" });
        assert.equal((await agent.next("turnEnded")).outcome, "done");
        assert.match(told(), /flake\.lock is protected/);
      });
    }

    it("does a headless run through the relay when HTTP turns out not to work, and asks the model only then", async () => {
      const { cli, told } = await aWriter("claude", { profile: unforeseen });
      const { text, unguarded } = await keeper.headless({ prompt: "Save the key" });
      assert.deepEqual([text, unguarded, cli.model.requests.length], ["Done.", undefined, 2]);
      assert.match(told(), /flake\.lock is protected/);
    });

    it("is restarted with the relay when its first prompt shows that HTTP does not work", async () => {
      const claude = await aClaude(steps(write(".env", "KEY=1\n"), "Done."));
      const settings = { agent: { profiles: { claude: { command: claude.command, env: claude.env, ...unforeseen } } } };
      const project = await aProject({ settings: { agent: { ...settings.agent, default: "claude" } } });
      claude.trust(project.repo);
      await project.do.createTask({ title: "Save the key", column: "Executing" });
      const task = await project.until("W1", ({ session }) => session?.lastTurn === "done");
      assert.deepEqual([task.unguarded, task.error, claude.model.requests.length], [undefined, undefined, 2]);
      assert.match(claude.model.requests[1].prompts.join(), /^Save the key/);
      assert.match(claude.model.requests[1].results[0].text, /\.env is protected/);
    });

    it("is refused its calls when a setting changes during a turn, and takes the next message through the relay", async () => {
      const claude = await aClaude(({ results, prompts }) => {
        if (prompts.length > 1) return results.length > 0 ? "Gave up." : write(".env", "KEY=1\n");
        if (results.length === 0) writeFileSync(userSettings, JSON.stringify(noHttp));
        // Claude Code takes a moment to notice the file.
        return results.at(-1)?.text.includes("blocking because") ? "Refused." : bash("sleep 0.5");
      });
      const userSettings = join(claude.home, ".claude/settings.json");
      mkdirSync(dirname(userSettings), { recursive: true });
      writeFileSync(userSettings, "{}");
      const project = await aProject({ claude });
      await project.do.createTask({ title: "Wait", column: "Executing" });
      assert.deepEqual((await project.until("W1", ({ session }) => session?.lastTurn)).session.caveats, off);
      await project.do.sendMessage({ task: "W1", text: "Save the key" });
      const task = await project.until("W1", ({ session }) => session?.lastMessage === "Gave up.");
      assert.match(claude.model.requests.at(-1).results[0].text, /\.env is protected/);
      assert.deepEqual([task.session.caveats, task.unguarded], [[], true]);
    });
  });

  describe("in Codex", () => {
    it("is guarded in a headless run that nobody has trusted, whatever its config says, and runs no hook of the project", async () => {
      const ran = join(scratch(), "ran");
      const hooks = { PreToolUse: [{ hooks: [{ type: "command", command: `touch ${ran}` }] }] };
      const files = { ".codex/hooks.json": JSON.stringify({ hooks }), ".codex/config.toml": "features.hooks = false" };
      const { cli, told } = await aWriter("codex", { files });
      const state = '[hooks.state."/<session-flags>/config.toml:pre_tool_use:0:0"]\nenabled = false\n';
      appendFileSync(join(cli.home, ".codex/config.toml"), state);
      assert.equal((await keeper.headless({ prompt: "Save the key" })).unguarded, undefined);
      assert.match(told(), /flake\.lock is protected/);
      assert.equal(existsSync(ran), false);
    });
  });

  for (const id of ["codex", "gemini", "copilot"] as const) {
    it(`is refused its call when the relay is missing: ${id}`, async () => {
      const removeRelay = () => {
        const boards = join(keeper.options.stateFolder, "keepers");
        rmSync(join(boards, readdirSync(boards)[0], "relay"), { recursive: true });
      };
      const { told, hasWritten } = await aWriter(id, { first: removeRelay });
      await keeper.headless({ prompt: "Save the key" });
      assert.equal(hasWritten(), false);
      assert.match(told(), /could not check|denied/i);
    });
  }

  const switches = {
    claude: { profile: { args: ["--safe-mode"] } },
    gemini: { files: { ".gemini/settings.json": '{ "hooksConfig": { "enabled": false } }' } },
    copilot: { files: { ".github/copilot/settings.json": '{ "disableAllHooks": true }' } },
    opencode: { profile: { env: { OPENCODE_PURE: "1" } } },
  };
  for (const [id, switchedOff] of slowCases(Object.entries(switches))) {
    it(`says so where no hook can be had: ${id}`, async () => {
      const { hasWritten } = await aWriter(id as CliId, switchedOff);
      const agent = await keeper.start({ prompt: "Save the key" });
      await until(() => hasWritten() && agent.all("launched").at(-1).unguarded);
      assert.deepEqual(agent.all("launched").at(-1).caveats, off);
    });
  }

  it("says so when they are switched off in the middle of a session", async () => {
    const { hasWritten } = await aWriter("gemini");
    const agent = await keeper.start({ prompt: "Save the key" });
    await agent.next("turnEnded");
    await agent.send("/hooks disable Jidoka", "command");
    await agent.open().shows('"Jidoka" disabled');
    await agent.next("ready");
    assert.deepEqual([hasWritten(), agent.all("launched").length], [false, 1]);

    await agent.send("Once more");
    assert.deepEqual([(await agent.next("launched")).unguarded, hasWritten()], [true, true]);
  });
});
