import assert from "node:assert/strict";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import type { Task } from "../../../src/model/task";
import { openRuntime } from "../../../src/runtime/runtime";
import { scratch } from "../../support";
import { isLong } from "../../support/long";
import { type Action, actions, configWith, type Setup, type Stage, setups } from "./actions";
import { assertAtRest, assertSound, landingCheck } from "./invariants";
import { Repository } from "./repository";

const drafts = [
  { title: "Reviewed", needsReview: true },
  { title: "With stages", type: "defect" as const },
  { title: "Goal", children: [{ title: "First" }, { title: "Second" }] },
];

/** Situations that the actions must bring about, or the invariants have little to hold for. */
const milestones: Record<string, (task: Task) => unknown> = {
  "a wait for a slot": ({ slot }) => slot?.refused,
  "a yield": ({ session }) => session?.yielded,
  "an error": ({ error }) => error,
  "an interrupted run": ({ runs }) => runs.some(({ outcome }) => outcome === "interrupted"),
  "a plan to approve": ({ plan }) => plan?.status === "proposed",
  "a move by a hook": ({ history }) => history.some(({ by }) => by === "hook"),
  "a claim by Autopilot": ({ history }) => history.some(({ by, text }) => by === "board" && text === "Claimed."),
  "a round for the agent": ({ completion }) => completion?.rounds,
  "completed work that is done": ({ completion, archived }) => completion && archived,
  "reviewed work that is done": ({ needsReview, archived }) => needsReview && archived,
  "approved work that has landed": ({ needsReview, landed }) => needsReview && landed?.commits,
  "a landing that is called off": ({ runs }) => runs.some(({ calledOff }) => calledOff),
  "a landing that is with the agent": ({ landing }) => landing === "fixing",
  "an approval that is outdated": ({ review }) => review?.again,
  "a rejection": ({ discarding }) => discarding === "rejected",
  "a deletion": ({ discarding }) => discarding === "deleted",
  "a closed goal": ({ afterGoal }) => afterGoal === "passed",
};

/** Ends every hook until the assertion holds. */
async function runOut(world: Repository, assertion: () => void) {
  for (const deadline = Date.now() + 20_000; ; ) {
    for (const { settle } of world.playing.splice(0)) settle(true);
    for (let turn = 0; turn < 10; turn++) await nextTurn();
    try {
      return assertion();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

async function play(folder: string, setup: Setup, script: Action[], unseen: Set<string>) {
  const world = new Repository(folder);
  const close = async () => {
    let isClosed = false;
    void stage.runtime.close().then(() => (isClosed = true));
    await runOut(world, () => assert.ok(isClosed, "the board does not close"));
  };
  const stage: Stage = {
    world,
    runtime: await openRuntime(world.ports(), configWith(setup)),
    sent: [],
    approved: new Set(),
    discarded: new Set(),
    rerun: new Set(),
    covered: new Set(),
    async reload() {
      await close();
      world.diskIsFull = false;
      stage.runtime = await openRuntime(world.ports(), stage.runtime.config);
    },
  };
  const comeToRest = () =>
    runOut(world, () => {
      for (const id of world.alive.keys()) world.endTurn(id);
      assertAtRest(stage);
    });
  world.onLastStep = (task) => landingCheck(stage, task);
  world.onSave = (before, after) => {
    assertSound(stage, before, after);
    for (const [name, fits] of Object.entries(milestones)) if (after.tasks.some(fits)) unseen.delete(name);
  };

  try {
    for (const draft of drafts) await stage.runtime.operations.createTask({ ...draft, column: "ready" });
    for (const { play, turns } of script) {
      await play(stage);
      for (let turn = 0; turn < turns; turn++) await nextTurn();
    }
    world.diskIsFull = false;
    // Saves what the full disk held up, without the wait for the next try.
    stage.runtime.configure(stage.runtime.config);
    await comeToRest();
    await stage.reload();
    await comeToRest();
  } finally {
    await close();
  }
  if (world.faults.length > 0) throw world.faults[0];
}

describe("The engine and the runtime, under random moves, verdicts, edits, landings, exits, failures, settings and reloads", () => {
  it("keep to the slots, skip no gate or review, land only what was approved and passed, lose or double no message, and leave no card stuck", async function () {
    this.timeout(isLong ? 3_600_000 : 180_000);
    const folder = scratch();
    const unseen = new Set(Object.keys(milestones));
    const scripts = fc.array(actions, { minLength: 40, maxLength: 200, size: "max" });
    await fc.assert(
      fc.asyncProperty(setups, scripts, (setup, script) => play(folder, setup, script, unseen)),
      { seed: Number(process.env.JIDOKA_SEED ?? 11), numRuns: isLong ? 1000 : 100, endOnFailure: true },
    );
    assert.deepEqual([...unseen], [], "the actions never got this far");
  });
});
