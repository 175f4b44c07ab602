import assert from "node:assert/strict";
import fc from "fast-check";
import { changesMeasured, worktreeReady } from "../../../src/engine/changes";
import { deliver } from "../../../src/engine/changes/delivery";
import { pullRequestOpened, pullRequestRead } from "../../../src/engine/changes/pull-request";
import { setAutopilot } from "../../../src/engine/claims/autopilot";
import { checksWork } from "../../../src/engine/claims/oversight";
import { dismissError } from "../../../src/engine/moves/retry";
import { aBoard, columnsWith, configOf, failedGate } from "../../support/scenario";

const gate = (command: string) => ({ type: "script", command });
const landing = { task: "W1", column: "done", delivery: "land" } as const;

function withWork(settings: object, draft: object) {
  const board = aBoard(settings).add(draft);
  board.do(worktreeReady, { task: "W1", worktree: { branch: "w1", base: "main", path: "/w1" } });
  board.do(changesMeasured, { task: "W1", changes: { tree: "work", files: 1, added: 1, removed: 0 } });
  board.holdGates = true;
  return board;
}

describe("a move that lands the work", () => {
  it("meets every gate ahead of the card once and in order, and then lands once", () => {
    const way = ["plan", "build", "after_doing", "before_review", "check", "hold", "after_review", "done"];
    const starts = fc.constantFrom("plan", "build", "check", "hold");
    const property = fc.property(fc.subarray(way), starts, fc.boolean(), (gated, start, doneLands) => {
      const board = withWork({}, { column: start });
      const gatesOf = (place: string) => (gated.includes(place) ? [gate(place)] : []);
      const columns = Object.fromEntries(way.map((id) => [id, { gates: gatesOf(id) as object[] }]));
      if (doneLands) columns.done.gates.push({ type: "land" });
      const gates = Object.fromEntries(way.filter((id) => id.includes("_")).map((id) => [id, gatesOf(id)]));
      board.configure({ columns: columnsWith(columns), gates }).do(deliver, landing);

      const met = board.effectsOf("check").flatMap(({ checkpoints }) => checkpoints.flatMap(({ hooks }) => hooks));
      const ahead = gated.filter((place) => way.indexOf(place) > way.indexOf(start));
      assert.deepEqual(met, [...ahead.map(gate), { type: "land" }]);
    });
    fc.assert(property, { seed: 11 });
  });

  it("is given up, with its approval, when its error is dismissed", () => {
    const board = withWork({}, { column: "hold", needsReview: true }).do(deliver, landing);
    board.gatesDecide("W1", failedGate).do(dismissError, { task: "W1" });
    assert.deepEqual([board.task("W1").delivery, board.task("W1").review?.status], [undefined, "pending"]);
  });

  it("does not make a later plain move land", () => {
    const board = withWork({}, { column: "hold" }).do(deliver, landing).gatesDecide("W1", failedGate);
    assert.deepEqual(
      board
        .move("W1", "done")
        .effectsOf("check")[0]
        ?.checkpoints.flatMap(({ hooks }) => hooks),
      [],
    );
    assert.equal(board.task("W1").delivery, undefined);
  });
});

describe("a merged pull request", () => {
  it("has landed with no check unless its checks passed", () => {
    const url = "https://forge.example/pull/1";
    const unchecked = (checks: object[]) =>
      withWork({}, { column: "hold" })
        .do(pullRequestOpened, { task: "W1", url })
        .do(pullRequestRead, { task: "W1", tree: "work", news: { url, state: "merged", checks } })
        .task("W1").landed?.unchecked;
    const checks = [[], [{ name: "unit", state: "failed" }], [{ name: "unit", state: "passed" }]];
    assert.deepEqual(checks.map(unchecked), [true, true, undefined]);
  });
});

describe("Autopilot", () => {
  it("with review holds the tasks that it claims, also later ones, until it is switched off", () => {
    const board = aBoard().add("ready").do(setAutopilot, { on: true, review: true }).add("ready");
    board.do(setAutopilot, { on: true, limit: 5 }).add("ready");
    board.do(setAutopilot, { on: false }).add("ready").do(setAutopilot, { on: true });
    assert.deepEqual(board.cardsIn("ready"), []);
    assert.deepEqual(
      board.board.tasks.map(({ needsReview }) => needsReview),
      [true, true, true, false],
    );
  });

  it("counts only a gate that finished work meets", () => {
    const empty = { before_doing: [], after_doing: [], before_review: [], after_review: [], after_goal: [] };
    const checks = (settings: object, stride: object = {}) =>
      checksWork(configOf({ columns: columnsWith({}), ...settings }).workflow, { ...empty, ...stride });
    const gates = [gate("npm test")];
    assert.equal(checks({ columns: columnsWith({ done: { gates: [{ type: "land" }] }, plan: { gates } }) }), false);
    assert.equal(checks({ gates: { before_doing: gates, after_goal: gates } }), false);
    assert.equal(checks({ gates: { after_review: gates } }), true);
    assert.equal(checks({ columns: columnsWith({ check: { gates } }) }), true);
    assert.equal(checks({}, { after_doing: gates }), true);
  });
});
