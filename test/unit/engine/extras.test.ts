import assert from "node:assert/strict";
import fc from "fast-check";
import { rankExtras } from "../../../src/engine/prompts/extras";

describe("the files that a worktree has and its commit lacks", () => {
  const files = ["a.log", "lib/gen/config.js", "node_modules/@x/pad/a.js", "node_modules/@x/pad/b.js", "x/data.json"];

  it("are named with a package in place of its files, and those at the top first", () => {
    assert.deepEqual(rankExtras(files, "1 failing"), [
      "a.log",
      "x/data.json",
      "lib/gen/config.js",
      "node_modules/@x/pad/",
    ]);
  });

  for (const [output, first] of [
    ["ENOENT: open '/tmp/copy/x/data.json'", "x/data.json"],
    ["There is no data.json.", "x/data.json"],
    ["Cannot find module './gen/config'", "lib/gen/config.js"],
    ["Cannot find module '@x/pad'", "node_modules/@x/pad/"],
  ]) {
    it(`start with ${first} after "${output}"`, () => assert.equal(rankExtras(files, output)[0], first));
  }

  it("are all named, once each, whatever the output", () => {
    const names = fc.uniqueArray(fc.stringMatching(/^[a-c.]{1,3}(\/[a-c.]{1,3}){0,2}\/?$/));
    const property = fc.property(names, fc.string(), (names, output) => {
      assert.deepEqual(rankExtras(names, output).toSorted(), names.toSorted());
    });
    fc.assert(property, { seed: 1 });
  });
});
