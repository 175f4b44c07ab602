import assert from "node:assert/strict";
import { aClaude, aHold, aRepo, bash, type Claude, steps, until, writeFiles } from "../../support";
import { aKeeper, type KeeperRig } from "../../support/agents";

describe("What only Claude Code's screen tells", function () {
  this.timeout(120_000);
  let claude: Claude;
  let keeper: KeeperRig;
  afterEach(() => keeper.close());

  async function start({ settings = {}, ...profile }: { settings?: object; args?: string[]; env?: object }) {
    claude = await aClaude();
    const repo = aRepo();
    claude.trust(repo);
    writeFiles(claude.home, { ".claude/settings.json": JSON.stringify(settings) });
    keeper = await aKeeper(repo.path, claude.env, { claude: { command: claude.command, ...profile } });
    const agent = await keeper.start();
    await agent.next("ready");
    return agent;
  }

  const flag = { args: ["--ax-screen-reader"] };
  const variable = { CLAUDE_AX_SCREEN_READER: "1" };
  for (const [way, profile] of Object.entries({
    "a variable": { env: variable },
    "a setting": { settings: { axScreenReader: true } },
    "a variable in its settings": { settings: { env: variable } },
  })) {
    it(`takes a message in screen-reader mode, turned on by ${way}`, async () => {
      const agent = await start(profile);
      await agent.open().shows("Screen Reader Mode: on");
      await agent.turn("One\n$\ntwo");
      assert.equal(claude.model.requests.at(-1).prompt.trim(), "One\n$\ntwo");
    });
  }

  it("types into no draft and no dialog in screen-reader mode, turned on by its flag", async () => {
    const agent = await start(flag);
    const tab = agent.open();
    claude.model.script = (talk) => (talk.prompts.length > 1 ? "Noted." : steps(bash("node -p 1"))(talk));
    tab.write("my draft");
    await tab.shows("my draft");
    await agent.send("1");
    assert.match((await agent.next("waiting")).request.summary, /behind a draft/);
    tab.write("\r");
    const { request } = await agent.next("waiting");
    await tab.shows("Select with numbers");
    assert.deepEqual([request.kind, agent.all("delivered")], ["permission", []]);
    await agent.answer(request.id, { allow: true });
    await agent.next("delivered");
    await agent.next("turnEnded");
    assert.deepEqual(
      claude.model.requests.at(-1).prompts.map((prompt) => prompt.trim()),
      ["my draft", "1"],
    );
  });

  for (const [mode, profile] of Object.entries({ "its usual mode": {}, "screen-reader mode": flag })) {
    it(`says that it retries after a 429, that it works again, and at last that it has failed, in ${mode}`, async () => {
      const agent = await start({ ...profile, env: { CLAUDE_CODE_MAX_RETRIES: "3" } });
      const refuse = () => ({ status: 429, message: "Slow down" });
      const latest = () => agent.all("working").at(-1);
      const hold = aHold();
      claude.model.script = (talk) =>
        talk.results.length > 0 ? hold.promise : latest()?.retrying ? bash("ls") : refuse();
      await agent.send("Go on");
      await until(() => latest()?.activity === "Bash ls" && !latest().retrying);
      assert.match(agent.all("working").find(({ retrying }) => retrying).retrying, /^[\w ]+ \(attempt \d of 3\)$/);

      claude.model.script = refuse;
      hold.release(refuse());
      const { outcome, message } = await agent.next("turnEnded");
      assert.equal(outcome, "failed");
      assert.match(message, /429.*Slow down/);
    });
  }
});
