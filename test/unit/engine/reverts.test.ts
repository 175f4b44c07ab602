import assert from "node:assert/strict";
import fc from "fast-check";
import { changesMeasured, foundLanded, worktreeReady, worktreeRemoved } from "../../../src/engine/changes/worktree";
import type { Step } from "../../../src/engine/step";
import { addRevert } from "../../../src/engine/tasks/revert";
import { hasLandedWork, landingsOf } from "../../../src/model/changes";
import { aBoard } from "../../support/scenario";

type Board = ReturnType<typeof aBoard>;

const worktree = { branch: "branch", base: "main" };
const counts = (tree: string, files: number) => ({ tree, from: "start", files, added: files, removed: 0 });

function lands(board: Board, task: string) {
  const landed = { at: 1, tree: task, commits: { from: `before ${task}`, to: `after ${task}` } };
  return board.do((step: Step) => Object.assign(step.task(task), { landed }), undefined);
}

function askToRevert(board: Board, task: string): string {
  return board.apply(addRevert, { task, title: "Revert", description: "", worktree: { ...worktree }, landings: [0] });
}

const aTask = () => aBoard().add("todo").do(worktreeReady, { task: "W1", worktree });

describe("a revert", () => {
  it("starts no agent and no hook, and leaves the task landed", () => {
    const board = lands(aTask(), "W1");
    askToRevert(board, "W1");
    assert.deepEqual([board.effects, board.task("W2").column, board.state("W2")], [[], "build", "none"]);
    assert.ok(board.task("W1").landed);
  });

  it("no longer counts once its own landing is taken off the base", () => {
    const board = lands(aTask(), "W1");
    lands(board, askToRevert(board, "W1"));
    assert.equal(board.task("W1").landed, undefined);
    board.do(changesMeasured, { task: "W2", changes: counts("W2", 1) });
    assert.equal(board.task("W1").landed?.commits?.to, "after W1");
    assert.equal(board.task("W1").history.at(-1)?.text, "The revert by W2 was undone.");
  });

  it("does not count if its branch was thrown away before the card landed something else", () => {
    const board = lands(aTask(), "W1");
    askToRevert(board, "W1");
    lands(board.do(worktreeRemoved, { task: "W2", deleteBranch: true }), "W2");
    assert.equal(hasLandedWork(board.task("W1")), true);
  });

  it("knows where work that was merged elsewhere left its base, only if it is the work that was measured", () => {
    const merged = (tree: string) =>
      aTask()
        .do(changesMeasured, { task: "W1", changes: counts("measured", 1) })
        .do((step: Step) => foundLanded(step, step.task("W1"), tree), undefined)
        .do(changesMeasured, { task: "W1", changes: { ...counts("later", 0), from: "merge" } });
    const starts = ["measured", "other"].map((tree) => landingsOf(merged(tree).task("W1")).map(({ from }) => from));
    assert.deepEqual(starts, [["start"], [undefined]]);
  });

  it("of a revert brings the work back, however long the chain", () => {
    const property = fc.property(fc.integer({ min: 0, max: 8 }), fc.boolean(), (length, hasPending) => {
      const board = lands(aTask(), "W1");
      for (let last = 1; last <= length; last++) lands(board, askToRevert(board, `W${last}`));
      if (hasPending) askToRevert(board, `W${length + 1}`);
      for (let number = 1; number <= length + 1; number++) {
        const task = board.task(`W${number}`);
        const isInBase = (length + 1 - number) % 2 === 0;
        assert.deepEqual([hasLandedWork(task), task.landed !== undefined], [isInBase, isInBase]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
