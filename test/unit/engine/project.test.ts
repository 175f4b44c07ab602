import assert from "node:assert/strict";
import fc from "fast-check";
import { hasNews, settingsFor, timeLimitFor } from "../../../src/engine/project";
import { configOf } from "../../support/scenario";

const settingsOf = (written = {}) => configOf(written).settings;
const script = (command: string) => ({ type: "script", command });

const fromSuperset = {
  setup: "./setup.sh",
  run: "npm start",
  teardown: "./down.sh",
  test: "npm test",
  copyFiles: [".env"],
  source: ".superset/config.json",
  sources: {
    setup: ".superset/config.json",
    teardown: ".superset/teardown.sh",
    run: "package.json",
    test: "package.json",
  },
  tool: { name: "superset", file: ".superset/config.json" },
  problems: [],
};

describe("the settings that put a proposal in force", () => {
  it("name another tool instead of copying its scripts", () => {
    const { worktree, gates } = settingsFor(settingsOf(), fromSuperset, fromSuperset, []);
    const { scriptsFrom, setupCommand, teardownCommand, runCommand } = worktree;
    assert.deepEqual([scriptsFrom, setupCommand, teardownCommand, runCommand], ["superset", "", "", "npm start"]);
    assert.deepEqual(gates.after_doing, [script("npm test")]);
  });

  it("hold an edited script, and shut out a tool's script that was cleared", () => {
    const edited = { ...fromSuperset, setup: "make\r\n", teardown: " ", test: "" };
    const { worktree, gates } = settingsFor(settingsOf(), fromSuperset, edited, []);
    assert.deepEqual(
      [worktree.setupCommand, worktree.teardownCommand, gates.after_doing],
      ["make", "# none", undefined],
    );
  });

  it("keep the other gates when the tests are edited", () => {
    const review = { type: "agent", review: true };
    const settings = settingsOf({ gates: { after_doing: [script("make test"), review] } });
    const proposal = {
      test: "make test",
      copyFiles: [],
      source: "settings",
      sources: { test: "settings" },
      problems: [],
    };
    assert.deepEqual(settingsFor(settings, proposal, proposal, []), settings);
    const { gates } = settingsFor(settings, proposal, { ...proposal, test: "make check" }, []);
    assert.deepEqual(gates.after_doing, [review, script("make check")]);
  });

  it("are asked about only while something is not in force", () => {
    const inForce = { ...fromSuperset, sources: { ...fromSuperset.sources, run: "settings", test: ".stride.md" } };
    assert.equal(hasNews(settingsOf(), inForce), true);
    assert.equal(hasNews(settingsOf({ worktree: { scriptsFrom: "superset" } }), inForce), false);
    assert.equal(hasNews(settingsOf({ worktree: { scriptsFrom: "superset" } }), fromSuperset), true);
    assert.equal(hasNews(settingsOf(), { lint: "ruff", copyFiles: [], source: "", sources: {}, problems: [] }), false);
  });

  it("give the tests several times as long as they took, and never less than they had", () => {
    const property = fc.property(fc.integer({ min: 1, max: 900 }), fc.nat(1_800_000), (had, tookMs) => {
      const limit = timeLimitFor(settingsOf({ gateTimeouts: { after_doing: had } }), tookMs);
      assert.ok(limit >= had && limit >= tookMs / 250 && limit < Math.max(had + 1, tookMs / 250 + 60));
    });
    fc.assert(property, { seed: 11 });
  });
});
