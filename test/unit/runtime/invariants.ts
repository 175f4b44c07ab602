import assert from "node:assert/strict";
import { yieldsFrom } from "../../../src/engine/sessions/yield";
import { type Board, childrenOf, findTask } from "../../../src/model/board";
import { needsPerson, type Task } from "../../../src/model/task";
import { mostSlots, type Stage } from "./actions";

const ranks: Record<string, number> = { todo: 0, ready: 0, plan: 1, build: 1, check: 2, hold: 2, done: 3 };
const gateOutOf = ["before_doing", "after_doing", "after_review"];
/** A pass lets one move through, and an arrival runs each hook once. */
const used = new Set<string>();

/** Processes that were replaced by a new conversation while they started. That one gets their first prompt again. */
const abandoned = new Set<string>();

/** Each gate that has passed, with the tree that it ran on. A card keeps only its latest runs. */
const passes = new Set<string>();

/** For each move with gates, the runs that its card had when it began. */
const runsBefore = new Map<string | undefined, string[]>();

/** The landings that were under way when changes were requested, or their card went back. */
const takenBack = new Set<string>();

const landingsOf = ({ runs }: Task) =>
  runs.filter(({ hook, outcome }) => hook?.type === "land" && outcome === "running").map(({ id }) => id);

function useOnce(key: string, complaint: string) {
  assert.ok(!used.has(key), complaint);
  used.add(key);
}

/** What must hold from each saved board to the next. */
export function assertSound(stage: Stage, before: Board, after: Board) {
  assert.ok(after.tasks.filter(({ slot }) => slot?.held).length <= mostSlots, "more slots are held than there are");
  assert.ok(stage.world.alive.size <= mostSlots, "more agents run than there are slots");
  for (const now of after.tasks) {
    const process = now.session?.process;
    if (process?.last && process.pid === undefined) abandoned.add(process.id);
    for (const { source, outcome, hook, tree } of now.runs) {
      if (source === "after_doing" && outcome === "passed") passes.add(`${hook.prompt} ${tree}`);
    }
    const then = findTask(before, now.identifier);
    if (!then) continue;
    if (now.checking && now.checking.id !== then.checking?.id)
      runsBefore.set(
        now.checking.id,
        then.runs.map(({ id }) => id),
      );
    const isSentBack = now.review?.status === "changes_requested" && now.review.at !== then.review?.at;
    const hasGoneBack = then.startedAt !== undefined && ranks[now.column] < ranks[then.column];
    if (isSentBack || hasGoneBack) for (const id of landingsOf(then)) takenBack.add(id);
    assertSlotKept(after, then, now);
    assertGatesPassed(then, now);
    if (now.review?.status === "approved" && (then.review?.status !== "approved" || then.review.at !== now.review.at)) {
      for (const file of stage.world.filesOf(now.identifier)) stage.covered.add(file);
    }
    if (now.archived && now.needsReview) {
      const isApproved = now.review?.status === "approved" && stage.approved.has(now.identifier);
      assert.ok(isApproved, `${now.identifier} is done without its review: ${JSON.stringify(now)}`);
    }
    const started = now.runs.filter(
      ({ id, kind, source }) => kind === "hook" && source !== "landing" && !then.runs.some((run) => run.id === id),
    );
    for (const { label } of now.arriving && !stage.rerun.has(now.identifier) ? started : []) {
      if (then.arriving?.id === now.arriving?.id) useOnce(`${now.arriving?.id} ${label}`, `${label} was repeated`);
    }
  }
}

/** What must hold when the base moves. The gate is the one in force when the landing asked for the last time. */
export function landingCheck(stage: Stage, identifier: string) {
  const [gate] = stage.runtime.config.workflow.gates.after_doing;
  return (tree: string, news: string[]) => {
    const task = findTask(stage.runtime.board, identifier);
    const state = `${identifier} landed ${tree}: ${JSON.stringify(task)}`;
    assert.ok(task && !task.discarding, `work that was thrown away: ${state}`);
    const isWanted = landingsOf(task).some((id) => !takenBack.has(id));
    assert.ok(isWanted, `a landing that was called off: ${state}`);
    const gates = [gate, ...stage.runtime.config.workflow.gates.after_doing];
    assert.ok(
      gates.some(({ prompt }) => passes.has(`${prompt} ${tree}`)),
      `no pass of the gate in force: ${state}`,
    );
    if (!task.needsReview) return;
    assert.equal(task.review?.status, "approved", state);
    assert.deepEqual(
      news.filter((file) => !stage.covered.has(file)),
      [],
      `unapproved files: ${state}`,
    );
  };
}

function assertSlotKept(board: Board, then: Task, { identifier, session, slot }: Task) {
  assert.ok(!session?.process || slot?.held, `${identifier} has a process and no slot`);
  if (!slot?.held || then.slot?.held !== false) return;
  const passedOver = board.tasks.filter((other) => other.slot?.held === false && other.slot.since < slot.since);
  assert.deepEqual(passedOver, [], `${identifier} jumped the queue`);
}

function assertGatesPassed(then: Task, now: Task) {
  if (now.type !== "goal" && now.column === "done" && now.startedAt === undefined) return;
  const crossed = gateOutOf.slice(then.startedAt === undefined ? 0 : ranks[then.column], ranks[now.column]);
  const closed = now.archived && !then.archived && then.afterGoal !== "passed" ? ["after_goal"] : [];
  for (const gate of now.type === "goal" ? closed : crossed) {
    // A goal whose tasks were all deleted is a card like any other.
    if (gate === "after_goal" && !now.afterGoal) continue;
    // A landing runs after_doing too, so the move's own run need not be the last.
    const runs = now.runs.filter(
      ({ source, id }) => source === gate && !runsBefore.get(then.checking?.id)?.includes(id),
    );
    const run = runs.find(({ outcome }) => gate === "after_doing" && outcome === "passed") ?? runs.at(-1);
    assert.equal(run?.outcome, "passed", `${now.identifier} skipped ${gate}: ${JSON.stringify(now)}`);
    useOnce(run.id, `${now.identifier} went through ${gate} on an old pass`);
  }
}

/** What must hold once every hook and every turn has ended. */
export function assertAtRest({ world, runtime: { board, config }, sent, discarded }: Stage) {
  const known = board.tasks.flatMap(({ session }) => session?.process?.id ?? []);
  assert.deepEqual(known.sort(), [...world.alive.keys()].sort(), "a process is orphaned");
  const isFull = known.length >= config.settings.agent.maxConcurrentSessions;
  for (const task of board.tasks) {
    const trouble = isFull && task.slot?.refused ? undefined : troubleOf(board, task);
    const keepsSlot = yieldsFrom(task, config.settings) <= Date.now() && board.tasks.some(({ slot }) => slot?.refused);
    assert.ok(!keepsSlot, `${task.identifier} is idle and holds up the queue: ${JSON.stringify(task)}`);
    assert.ok(!trouble, `${task.identifier} ${trouble}: ${JSON.stringify(task)}`);
  }
  const received = world.received.filter(({ process }) => !abandoned.has(process));
  const texts = [...received, ...board.tasks.flatMap(({ messages }) => messages)].map(({ text }) => text);
  for (const { task, text } of sent) {
    const copies = texts.filter((other) => other.includes(text)).length;
    assert.ok(copies === 1 || (copies === 0 && discarded.has(task)), `${text} to ${task} exists ${copies} times`);
  }
}

function troubleOf(board: Board, task: Task): string | undefined {
  const { session, completion, column } = task;
  if (task.plan?.status === "proposed" && needsPerson(task)) return undefined;
  const isRunning = task.runs.some(({ outcome }) => outcome === "running");
  if (task.checking || task.arriving || task.discarding || task.landing || isRunning) return "is still busy";
  if (completion?.state === "checking" || completion?.finishing) return "is still being checked";
  if (session?.process && (session.process.stopping || session.state !== "idle") && !needsPerson(task)) {
    return "has an agent that never comes to rest";
  }
  if (session?.state === "idle" && task.messages.length > 0) return "has a message that its agent never gets";
  if (Boolean(task.slot) !== Boolean(session?.process)) return "has a slot that it does not use";
  if (session?.process && (ranks[column] === 0 || task.archived)) return "has an agent outside the work";

  if (session?.yielded && task.messages.length > 0) return "has yielded, and is not woken by its message";
  if (needsPerson(task) || (session?.state === "suspended" && !session.yielded)) return undefined;
  if (completion?.state === "requested" || completion?.onward) return "is complete, and nothing checks it";
  if (task.claim && ranks[column] === 1 && session) return "is claimed and idle, and nobody is called";
  if (task.needsReview && ranks[column] === 2) return "needs a review that nobody is asked for";
  const children = childrenOf(board, task);
  const isFinished = children.length > 0 && children.every(({ archived }) => archived);
  return isFinished && (!task.afterGoal || task.afterGoal === "board") ? "is finished and never closes" : undefined;
}
