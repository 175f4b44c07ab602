import assert from "node:assert/strict";
import { startRefusingProxy } from "../../../scripts/model/proxy";
import { startModel } from "../../../scripts/model/server";
import { exec } from "../../../scripts/tools/exec";
import { aRepo, cleanEnv, scratch, until } from "../../support";
import { aKeeper } from "../../support/agents";
import { aCli, type CliId, toolsOf } from "../../support/clis";
import { slowCases } from "../../support/long";

/** Codex has no switch for the announcement that it fetches as it starts. */
const unswitchable: Partial<Record<CliId, string[]>> = { codex: ["raw.githubusercontent.com:443"] };

describe("the CLIs in tests", function () {
  this.timeout(120_000);

  it("have a proxy that records each request and passes none on", async () => {
    const [proxy, server] = await Promise.all([startRefusingProxy(), startModel(() => "Done.")]);
    const { host } = new URL(server.url);
    const env = { ...cleanEnv(scratch()), ...proxy.env, NO_PROXY: "", no_proxy: "" };
    for (const scheme of ["http", "https"]) {
      await assert.rejects(exec("git", ["ls-remote", `${scheme}://${host}/a`], { env }), /403/);
    }
    assert.deepEqual(proxy.refused, [`http://${host}/a/info/refs?service=git-upload-pack`, host]);
  });

  for (const id of slowCases(Object.keys(toolsOf) as CliId[])) {
    it(`${id} asks for no other host, or is refused by that proxy`, async () => {
      const cli = await aCli(id);
      const repo = aRepo();
      cli.trust(repo);
      const keeper = await aKeeper(repo.path, cli.env, { [id]: { command: cli.command } });
      const expected = unswitchable[id] ?? [];
      try {
        const agent = await keeper.start({ prompt: "Say hello" });
        if (expected.length > 0) await until(() => cli.refused.length > 0);
        else await agent.next("turnEnded");
      } finally {
        await keeper.close();
      }
      assert.match(cli.env.HTTPS_PROXY, /^http:\/\/127\.0\.0\.1:/);
      assert.deepEqual(cli.refused, expected);
    });
  }
});
