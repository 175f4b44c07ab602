import assert from "node:assert/strict";
import { landingGoesOn, requestLanding } from "../../../src/engine/changes/landing";
import { landingFailed } from "../../../src/engine/changes/landing-failure";
import { pullRequestOpened, pullRequestRead } from "../../../src/engine/changes/pull-request";
import { worktreeReady } from "../../../src/engine/changes/worktree";
import { requestCompletion, setBack, submit } from "../../../src/engine/claims/completion";
import { retryTask } from "../../../src/engine/moves/retry";
import { recoverWork } from "../../../src/engine/recovery";
import { suspendSession } from "../../../src/engine/sessions/actions";
import { Scenario } from "../../support/scenario";

const conflict = { task: "W1", as: "alone", outcome: "failed", reason: "it conflicts.", advice: "Settle it." } as const;

function atRest() {
  return new Scenario().add("build").agentWorks("W1").turnEnds("W1");
}

describe("Land", () => {
  const land = (board: Scenario) => board.apply(requestLanding, { task: "W1" });
  const withWork = (fields = {}) =>
    new Scenario()
      .add({ column: "hold", ...fields })
      .do(worktreeReady, { task: "W1", worktree: { branch: "w1", base: "main", path: "/w1" } });

  it("starts one job, which a second request joins", () => {
    const board = withWork();
    const { job } = land(board);
    assert.deepEqual(board.effectsOf("land"), [{ type: "land", job, task: "W1" }]);
    assert.deepEqual([land(board), board.effectsOf("land")], [{ job }, []]);
  });

  it("starts nothing for work that lacks its approval", () => {
    const board = withWork({ needsReview: true });
    assert.match(land(board).reason, /^W1 did not land: it needs a person's review/);
    assert.deepEqual([board.effectsOf("land"), board.task("W1").landing], [[], undefined]);
  });

  it("is cancelled by a move back, and may take no further step even before it hears of that", () => {
    const board = withWork();
    const { job } = land(board);
    assert.deepEqual(board.move("W1", "todo").effectsOf("cancel"), [{ type: "cancel", job }]);
    assert.throws(() => board.do(landingGoesOn, { task: "W1", run: job }), /the work was taken back/);
  });

  it("stops its card after a reload, and has the checkout repaired", () => {
    const board = withWork();
    land(board);
    assert.equal(board.do(recoverWork, undefined).effectsOf("repairCheckouts").length, 1);
    assert.equal(board.task("W1").landing, undefined);
    assert.equal(board.do(retryTask, { task: "W1" }).effectsOf("land").length, 1);
  });
});

describe("a landing that went to the agent", () => {
  it("is tried again when the turn ends, for as many rounds as are set", () => {
    const board = atRest().configure({ land: { rounds: 2 } });
    for (const _ of [1, 2]) {
      assert.equal(board.apply(landingFailed, conflict), true);
      assert.deepEqual([board.messages("W1"), board.effectsOf("land")], [["Settle it."], []]);
      const effects = board.agentWorks("W1").turnEnds("W1").effectsOf("land");
      assert.deepEqual(effects, [{ type: "land", task: "W1", job: board.task("W1").runs.at(-1)?.id }]);
    }
    assert.equal(board.apply(landingFailed, conflict), false);
    assert.deepEqual([board.task("W1").landing, board.messages("W1")], [undefined, []]);
  });

  it("is called off when the person moves the card or suspends the agent", () => {
    for (const act of [
      (board: Scenario) => board.move("W1", "check"),
      (board: Scenario) => board.do(suspendSession, { task: "W1" }),
    ]) {
      const board = act(atRest().do(landingFailed, conflict));
      assert.deepEqual([board.task("W1").landing, board.effectsOf("land")], [undefined, []]);
    }
  });

  it("waits while the person has interrupted the agent, and outlives a reload", () => {
    const board = atRest().do(landingFailed, conflict).agentWorks("W1");
    const message = String(board.task("W1").messages[0]?.id);
    board.says("W1", { type: "delivered", message }, { type: "turnEnded", outcome: "interrupted" });
    assert.deepEqual(board.effectsOf("land"), []);
    assert.equal(board.do(recoverWork, undefined).agentWorks("W1").turnEnds("W1").effectsOf("land").length, 1);
  });

  it("does not wake an agent in a column that has none", () => {
    const board = atRest().move("W1", "hold");
    assert.equal(board.apply(landingFailed, conflict), false);
  });

  it("makes the person's move, also if the agent calls its fix complete", () => {
    const board = atRest().move("W1", "check").turnEnds("W1");
    board.do(landingFailed, { ...conflict, as: "gate", to: "done" }).agentWorks("W1");
    board.do(requestCompletion, { task: "W1", report: {}, by: "agent" });
    assert.equal(board.turnEnds("W1").task("W1").column, "done");
  });

  it("lets completed work go on to Done by itself, without calling the person", () => {
    const board = atRest().do(requestCompletion, { task: "W1", report: {}, by: "person" }).do(submit, { task: "W1" });
    board.agentWorks("W1").turnEnds("W1");
    board
      .do(landingFailed, { ...conflict, as: "gate", to: "done" })
      .do(setBack, { task: "W1", column: "check", reason: "" });
    assert.equal(board.task("W1").error, undefined);
    assert.equal(board.agentWorks("W1").turnEnds("W1").effectsOf("finish").length, 1);
  });
});

describe("news of a pull request", () => {
  const url = "https://forge.example/pull/1";
  const failing = { url, state: "open", checks: [{ name: "unit", state: "failed" }] };
  const read = (board: Scenario, news: object) => board.do(pullRequestRead, { task: "W1", news: { url, ...news } });

  it("tells of a failing check once, and keeps it while the forge cannot be reached", () => {
    const board = atRest().do(pullRequestOpened, { task: "W1", url });
    assert.deepEqual(read(board, failing).notices, ["W1 has failing checks on its pull request: unit."]);
    assert.deepEqual(read(board, { problem: "offline" }).task("W1").pullRequest, { ...failing, problem: "offline" });
    assert.deepEqual(read(board, failing).notices, []);
  });

  it("does not stand in for a review that the task needs", () => {
    const board = new Scenario().add({ column: "hold", needsReview: true }).do(pullRequestOpened, { task: "W1", url });
    assert.match(String(read(board, { state: "merged" }).task("W1").error?.message), /needs a person's review/);
    assert.equal(board.task("W1").column, "hold");
  });
});
