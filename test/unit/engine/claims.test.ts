import assert from "node:assert/strict";
import { worktreeReady } from "../../../src/engine/changes";
import { setAutopilot } from "../../../src/engine/claims/autopilot";
import { claimNext } from "../../../src/engine/claims/claim";
import { finish, requestCompletion, setBack, submit } from "../../../src/engine/claims/completion";
import { expire } from "../../../src/engine/claims/deadlines";
import {
  claimExternally,
  completeExternally,
  markDone,
  markReviewed,
  unclaim,
} from "../../../src/engine/claims/external";
import { decomposed, needsStage, prepared } from "../../../src/engine/claims/stages";
import { giveVerdict, returnRejected } from "../../../src/engine/claims/verdict";
import { dismissError, retryTask } from "../../../src/engine/moves/retry";
import { suspendSession } from "../../../src/engine/sessions/actions";
import { slotWanted } from "../../../src/engine/sessions/queue";
import type { Verdict } from "../../../src/model/review";
import { needsPerson } from "../../../src/model/task";
import { aBoard, columns, configOf, failedGate, slots } from "../../support/scenario";

const plain = columns.filter(({ id }) => id !== "plan").map(({ autoCommand, ...column }) => column);
const aClaimBoard = (settings = {}) => aBoard({ columns: plain, ...settings });
const ready = (brief = {}) => ({ column: "ready", ...brief });

describe("Claiming", () => {
  it("takes the highest priority, then the highest card, and never the same task twice", () => {
    const board = aClaimBoard().add(ready({ priority: "low" }), ready(), ready(), ready({ priority: "critical" }));
    board.move("W3", "ready", { before: "W2" }).holdGates = true;
    assert.deepEqual(
      [1, 2, 3, 4, 5].map(() => board.apply(claimNext, undefined)?.task),
      ["W4", "W3", "W2", "W1", undefined],
    );
  });

  it("says why nothing can be claimed", () => {
    const board = aClaimBoard({ claim: { capabilities: ["testing"] } }).add({
      column: "build",
      keyFiles: ["src/a.ts"],
    });
    board.add(
      ready({ humanTask: true }),
      ready({ dependencies: ["W1"] }),
      ready({ requiredCapabilities: ["devops"] }),
      ready({ keyFiles: ["./src/a.ts"] }),
    );
    assert.deepEqual(board.do(claimNext, undefined).notices, [
      "Nothing was claimed. W2 is a human task; W3 is blocked by W1; W4 needs devops; W5 waits for W1, which holds ./src/a.ts.",
    ]);
  });

  it("takes from Backlog for a person on a board with no Ready, and never for an agent", () => {
    const board = aBoard({ columns: plain.filter(({ id }) => id !== "ready") }).add("todo");
    assert.throws(
      () => board.do(claimExternally, { agentName: "a", capabilities: [], reported: [] }),
      /no column with the role `ready`/,
    );
    assert.throws(() => board.do(setAutopilot, { on: true }), /role `ready`/);
    assert.equal(board.apply(claimNext, undefined)?.task, "W1");
  });

  it("fills the free slots under Autopilot, starts dependants as they unblock, and stops at its limit", () => {
    const board = aClaimBoard(slots(2)).add(ready(), ready({ dependencies: ["W1"] }), ready(), ready());
    assert.deepEqual(board.do(setAutopilot, { on: true, limit: 3 }).cardsIn("build"), ["W1", "W3"]);
    assert.deepEqual(board.move("W1", "done").cardsIn("build"), ["W3", "W2"]);
    assert.deepEqual([board.board.autopilot, board.move("W3", "done").cardsIn("ready")], [undefined, ["W4"]]);
  });

  const table: [object, string[]][] = [
    [{ keyFiles: ["a"] }, []],
    [{ keyFiles: ["a", "b"] }, ["explore", "review"]],
    [{ complexity: "medium" }, ["explore", "plan", "review"]],
    [{ type: "defect", complexity: "medium" }, ["explore", "review"]],
    [{ type: "defect", complexity: "large" }, ["decompose", "explore", "plan", "review"]],
    [{ estimateHours: 25 }, ["decompose"]],
    [{ acceptanceCriteria: "" }, ["enrich"]],
  ];
  for (const [brief, stages] of table) {
    it(`gives ${JSON.stringify(brief)} the stages [${stages}]`, () => {
      const [task] = aBoard().add({ acceptanceCriteria: "It works", ...brief }).board.tasks;
      const all = ["enrich", "decompose", "explore", "plan", "review"] as const;
      assert.deepEqual(
        all.filter((stage) => task && needsStage(configOf().settings, task, stage)),
        stages,
      );
    });
  }

  it("gives a resumed conversation something to do", () => {
    const board = aClaimBoard().add("build").agentWorks("W1").turnEnds("W1").move("W1", "ready").agentExits("W1");
    board.do(claimNext, undefined).do(prepared, { task: "W1" }).hooksEnd("W1");
    assert.match(board.messages("W1").join(), /go on.*complete_task/s);
  });

  it("goes on with a decomposed task's child once that has been through Ready's hooks", () => {
    const board = aClaimBoard({ transitions: [{ from: "*", to: "ready", hooks: [{ type: "play-sound" }] }] });
    board.add(ready()).hooksEnd("W1").do(claimNext, undefined);
    board.do(decomposed, { task: "W1", children: [{ title: "Part" }] });
    assert.deepEqual([board.task("W2").column, board.hooksEnd("W2").task("W2").column], ["ready", "build"]);
  });

  it("hands a decomposed task's slot to its child, where overflow is rejected", () => {
    const board = aClaimBoard(slots(1, { queueOverflow: "reject" }))
      .add(ready())
      .do(claimNext, undefined);
    board.do(slotWanted, { task: "W1", run: "stages" }).do(decomposed, { task: "W1", children: [{ title: "Part" }] });
    assert.equal(board.task("W2").column, "build");
  });

  it("goes by roles, whatever the columns are called", () => {
    const columns = ["ready", "doing", "review", "done"].map((role, index) => ({
      id: `c${index}`,
      name: `N${index}`,
      role,
    }));
    const board = aBoard({ columns }).add("c0", { column: "c0", dependencies: ["W1"] });
    board.do(setAutopilot, { on: true }).move("W1", "c2").do(giveVerdict, { task: "W1", verdict: "approved" });
    assert.deepEqual([board.cardsIn("c3"), board.cardsIn("c1")], [["W1"], ["W2"]]);
  });

  it("turns a decomposed task into a goal, and goes on with a child that can start", () => {
    const board = aClaimBoard()
      .add(ready({ complexity: "large", needsReview: true }))
      .do(claimNext, undefined);
    board.do(decomposed, { task: "W1", children: [{ title: "Second", dependencies: [1] }, { title: "First" }] });
    assert.deepEqual([board.cardsIn("ready"), board.cardsIn("build")], [["W1", "W2"], ["W3"]]);
    assert.deepEqual([board.task("W1").type, board.task("W3").needsReview], ["goal", true]);
  });
});

describe("Completion", () => {
  const complete = { task: "W1", report: { summary: "Did it" }, by: "agent" } as const;
  const completed = (brief = {}, settings = {}) =>
    aClaimBoard(settings)
      .add({ column: "build", ...brief })
      .agentWorks("W1")
      .do(requestCompletion, complete)
      .turnEnds("W1");
  const submitted = () => completed({ needsReview: true }).do(submit, { task: "W1" });

  it("starts the checks only when the agent's turn has ended", () => {
    const board = aClaimBoard().add("build").agentWorks("W1").do(requestCompletion, complete);
    assert.equal(board.effectsOf("complete").length, 0);
    assert.equal(board.turnEnds("W1").effectsOf("complete").length, 1);
  });

  it("goes through review to Done, with the time and the files that the board measured", () => {
    const board = aClaimBoard().add(ready()).do(claimNext, undefined).hooksEnd("W1").agentWorks("W1");
    board.do(requestCompletion, complete).turnEnds("W1");
    board.now += 5 * 60_000;
    board.do(submit, { task: "W1", filesChanged: ["a.ts"] });
    assert.deepEqual([board.gates, board.effectsOf("finish").length], [["after_doing", "before_review"], 1]);
    assert.deepEqual(board.do(finish, { task: "W1" }).gates, ["after_review"]);
    const { archived, completion } = board.task("W1");
    assert.deepEqual([archived, completion?.timeSpentMinutes, completion?.filesChanged], [true, 5, ["a.ts"]]);
  });

  it("sends a failure back to the agent until its rounds run out, then calls the person", () => {
    const board = completed({}, { claim: { rounds: 2 } });
    const setback = { task: "W1", column: "build", reason: "W1 failed.", advice: "Fix it" };
    for (const _round of [1, 2]) {
      assert.deepEqual([board.do(setBack, setback).messages("W1"), board.notices], [["Fix it"], []]);
      assert.equal(board.turnEnds("W1").effectsOf("complete").length, 1);
    }
    assert.match(board.do(setBack, setback).notices[0] ?? "", /^W1 failed/);
    assert.deepEqual([board.messages("W1"), board.effectsOf("complete")], [[], []]);
    assert.equal(board.do(retryTask, { task: "W1" }).effectsOf("complete").length, 1);
  });

  it("offers Move Anyway the next column forwards, also for work that was completed in review", () => {
    const blockedFrom = (column: string) =>
      completed({ column }).do(setBack, { task: "W1", column, reason: "The reviewer failed." }).task("W1").error
        ?.blocked;
    assert.deepEqual([blockedFrom("build"), blockedFrom("check")], ["check", "done"]);
  });

  it("calls the person when a claimed task's agent stops without saying that it is complete", () => {
    const board = aClaimBoard().add(ready()).do(claimNext, undefined);
    board.hooksEnd("W1").agentWorks("W1");
    assert.deepEqual(board.turnEnds("W1").notices, ["W1 has stopped without saying that it is complete."]);
  });

  it("calls the person when that agent exits instead", () => {
    const board = aClaimBoard().add(ready()).do(claimNext, undefined).hooksEnd("W1").agentWorks("W1");
    assert.deepEqual(board.agentExits("W1").notices, ["W1 has stopped without saying that it is complete."]);
  });

  it("leaves an agent suspended that the person stopped in the middle of a round", () => {
    const board = completed().do(setBack, { task: "W1", column: "build", reason: "W1 failed.", advice: "Fix it" });
    board.says("W1", { type: "delivered", message: board.task("W1").messages[0]?.id ?? "" });
    assert.deepEqual(board.do(suspendSession, { task: "W1" }).agentExits("W1").effectsOf("complete"), []);
  });

  it("puts the advice in the prompt of a CLI that takes one prompt and exits", () => {
    const board = aClaimBoard().add("build").says("W1", { type: "launched", pid: 7 }).agentExits("W1");
    board.do(requestCompletion, complete);
    board.do(setBack, { task: "W1", column: "build", reason: "W1 failed.", advice: "Fix it" });
    assert.equal(board.task("W1").session?.opening, board.task("W1").messages[0]?.id);
    assert.equal(board.says("W1", { type: "launched", pid: 8 }).agentExits("W1").effectsOf("complete").length, 1);
  });

  it("calls the checks off when the person asks for changes meanwhile", () => {
    const worktree = { branch: "w1", base: "main" };
    const board = completed().do(worktreeReady, { task: "W1", worktree });
    board.do(giveVerdict, { task: "W1", verdict: "changes_requested", notes: "Not yet" });
    assert.equal(board.do(submit, { task: "W1" }).task("W1").column, "build");
  });

  it("stops a plain drag in the review column", () => {
    assert.deepEqual(
      aClaimBoard().add("build").agentWorks("W1").turnEnds("W1").move("W1", "check").effectsOf("finish"),
      [],
    );
  });

  it("waits for a person with Needs Review, whatever a hook or a token tries", () => {
    const board = submitted();
    assert.deepEqual([board.notices, board.effectsOf("finish")], [["W1 is ready for review."], []]);
    assert.match(JSON.stringify(board.apply(markDone, { task: "W1" })), /needs a person's review/);
    assert.equal(board.move("W1", "done", { by: "hook" }).task("W1").archived, false);
    assert.equal(board.move("W1", "done").task("W1").review?.status, "approved");
  });

  it("shows work as ready for review, not as failed, when a hook tries to take it to Done", () => {
    assert.equal(needsPerson(submitted().move("W1", "done", { by: "hook" }).task("W1")), "is ready for review");
  });

  const approvedInVain = () => {
    const board = submitted();
    board.holdGates = true;
    return board.do(giveVerdict, { task: "W1", verdict: "approved" }).gatesDecide("W1", failedGate);
  };

  it("lets an approval lapse when the agent goes back to work before the card is done", () => {
    const board = approvedInVain().says("W1", { type: "working" });
    assert.match(JSON.stringify(board.apply(markDone, { task: "W1" })), /needs a person's review/);
  });

  it("asks for the review again when the gate that stopped an approval is dismissed", () => {
    assert.equal(needsPerson(approvedInVain().do(dismissError, { task: "W1" }).task("W1")), "is ready for review");
  });

  it("keeps calling the person when Done has no room for approved work", () => {
    const columns = plain.map((column) => (column.id === "done" ? { ...column, wipLimit: 1 } : column));
    const board = submitted().configure({ columns }).add("done").do(giveVerdict, { task: "W1", verdict: "approved" });
    assert.match(board.task("W1").error?.message ?? "", /Done has reached its limit/);
  });

  it("holds a rejected card still while its work is reverted", () => {
    const board = submitted().do(giveVerdict, { task: "W1", verdict: "rejected" });
    assert.match(JSON.stringify(board.move("W1", "build").outcome), /is being removed/);
    assert.throws(() => board.do(giveVerdict, { task: "W1", verdict: "approved" }), /is being removed/);
  });

  it("does not take back an approval for a completion that was checked meanwhile", () => {
    const board = submitted().do(requestCompletion, complete).turnEnds("W1");
    board.holdGates = true;
    board.move("W1", "done").do(submit, { task: "W1" }).gatesDecide("W1");
    assert.deepEqual([board.task("W1").archived, board.task("W1").review?.status], [true, "approved"]);
  });

  it("lets no request for changes start a task that was closed without passing before_doing", () => {
    const board = aClaimBoard()
      .add("done")
      .do(worktreeReady, { task: "W1", worktree: { branch: "w1", base: "main" } });
    assert.throws(() => board.do(giveVerdict, { task: "W1", verdict: "changes_requested" }), /nothing to review/);
  });

  it("takes an approval through after_review to Done", () => {
    const board = submitted().do(giveVerdict, { task: "W1", verdict: "approved" });
    assert.deepEqual([board.gates, board.task("W1").column], [["after_review"], "done"]);
  });

  it("sends requested changes to the same session, and asks for a review again afterwards", () => {
    const board = submitted().do(giveVerdict, { task: "W1", verdict: "changes_requested", notes: "Rename it" });
    assert.deepEqual([board.task("W1").column, board.processes], ["build", []]);
    assert.match(board.messages("W1")[0] ?? "", /Rename it.*complete_task/s);
    board.do(requestCompletion, complete).turnEnds("W1").do(submit, { task: "W1" });
    assert.equal(board.task("W1").review?.status, "pending");
  });

  it("returns a rejected task to Ready only after its work has been reverted", () => {
    const board = submitted();
    assert.equal(board.apply(giveVerdict, { task: "W1", verdict: "rejected" }), "discard");
    assert.deepEqual([board.processes, board.task("W1").column], [["stop W1"], "check"]);
    board.agentExits("W1").do(returnRejected, { task: "W1" });
    assert.deepEqual([board.task("W1").column, board.state("W1")], ["ready", "none"]);
  });

  it("forgets an approval when the card goes back to work", () => {
    const board = submitted().do(giveVerdict, { task: "W1", verdict: "approved" }).move("W1", "build");
    assert.equal(board.move("W1", "done", { by: "hook" }).task("W1").archived, false);
  });
});

describe("Outside agents", () => {
  const reported = (gate: "before_doing" | "after_review") => [{ id: gate, gate, exitCode: 0, output: "" }];
  const claimed = (brief = {}, settings = {}) =>
    aClaimBoard(settings)
      .add(ready(brief))
      .do(claimExternally, { agentName: "bot", capabilities: [], reported: reported("before_doing") });

  it("get no session and no second run of .stride.md, and their results are marked as reported", () => {
    const hooks = [{ type: "script", command: "npm ci" }];
    const board = claimed({}, { gates: { before_doing: hooks } });
    const [checkpoint] = board.effectsOf("check")[0]?.checkpoints ?? [];
    assert.deepEqual(checkpoint, { kind: "lifecycle", source: "before_doing", stride: false, hooks });
    assert.deepEqual(
      [board.task("W1").column, board.state("W1"), board.task("W1").runs[0]?.reported],
      ["build", "none", true],
    );
  });

  it("lose a claim that they leave alone for an hour", () => {
    const board = claimed();
    board.now += 59 * 60_000;
    assert.equal(board.do(expire, undefined).task("W1").column, "build");
    board.now += 60_000;
    assert.deepEqual([board.do(expire, undefined).task("W1").column, board.task("W1").claim], ["ready", undefined]);
  });

  const check = [{ type: "script", command: "true" }];
  const gated = () =>
    claimed({ needsReview: true }).configure({ columns: plain, gates: { before_doing: check, after_doing: check } });

  describe("whose claim has lapsed", () => {
    const handIn = { task: "W1", report: {}, reported: [] };
    const lapsed = () => gated().after(3 * 3600);

    it("can still hand in, through the gates, and keep the claim for the review", () => {
      const board = lapsed();
      assert.equal(board.task("W1").column, "ready");
      const { column, claim, review, completion } = board.do(completeExternally, handIn).task("W1");
      assert.deepEqual([column, review?.status, completion?.timeSpentMinutes], ["check", "pending", 180]);
      assert.deepEqual([board.gates, board.processes], [["after_doing"], []]);
      assert.ok((claim?.external?.expiresAt ?? 0) > board.now);
    });

    it("can give the task back, and then no longer hand in", () => {
      const board = lapsed().do(unclaim, { task: "W1" });
      assert.throws(() => board.do(completeExternally, handIn), /not in progress/);
    });

    it("cannot hand in what a person has withdrawn, or the board has taken", () => {
      const withdrawn = lapsed().move("W1", "todo").move("W1", "ready");
      assert.throws(() => withdrawn.do(completeExternally, handIn), /not in progress/);
      const beingTaken = Object.assign(lapsed(), { holdGates: true }).do(claimNext, undefined);
      assert.throws(() => beingTaken.do(completeExternally, handIn), /not in progress/);
      assert.throws(() => beingTaken.gatesDecide("W1").do(completeExternally, handIn), /not claimed by an outside/);
    });

    it("can hand in after another's claim was stopped by a gate", () => {
      const board = Object.assign(lapsed(), { holdGates: true });
      board.do(claimExternally, { agentName: "other", capabilities: [], reported: [] }).gatesDecide("W1", failedGate);
      assert.equal(board.do(completeExternally, handIn).gatesDecide("W1").task("W1").column, "check");
    });
  });

  it("complete again after requested changes, which need a new review, but not after another verdict", () => {
    const handIn = { task: "W1", report: {}, reported: [] };
    const judged = (verdict: Verdict) =>
      gated().do(completeExternally, handIn).do(giveVerdict, { task: "W1", verdict });
    const board = judged("changes_requested")
      .after(3 * 3600)
      .do(completeExternally, handIn);
    assert.deepEqual([board.gates, board.task("W1").review?.status], [["after_doing"], "pending"]);
    assert.throws(() => judged("rejected").do(completeExternally, handIn), /rejected W1. Call mark_reviewed/);
    assert.throws(() => judged("approved").do(completeExternally, handIn), /complete already/);
  });

  it("keep a claim whose card a person sends back after a long review", () => {
    const board = claimed({ needsReview: true }).do(completeExternally, { task: "W1", report: {}, reported: [] });
    board.now += 90 * 60_000;
    assert.equal(board.move("W1", "build").do(expire, undefined).task("W1").column, "build");
  });

  it("cannot close work that a person has turned down, and start each review afresh", () => {
    const complete = { task: "W1", report: {}, reported: [] };
    const board = claimed()
      .do(completeExternally, complete)
      .do(giveVerdict, { task: "W1", verdict: "changes_requested" });
    assert.throws(() => board.do(markDone, { task: "W1" }), /mark_reviewed/);
    board.do(markReviewed, { task: "W1", reported: [] }).do(completeExternally, complete);
    assert.equal(board.task("W1").review, undefined);
  });

  it("carry out a person's verdict, and cannot do without one", () => {
    const board = claimed({ needsReview: true }).do(completeExternally, { task: "W1", report: {}, reported: [] });
    const event = { task: "W1", reported: reported("after_review") };
    assert.throws(() => board.do(markReviewed, event), /No person has reviewed W1/);
    assert.equal(board.do(giveVerdict, { task: "W1", verdict: "approved" }).task("W1").column, "check");
    assert.equal(board.do(markReviewed, event).task("W1").column, "done");
  });
});
