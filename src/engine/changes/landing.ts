import type { Occasion } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Run } from "../../model/run";
import type { Task } from "../../model/task";
import { settleCompletion } from "../claims/completion";
import { lacksApproval } from "../claims/review";
import { fail, note } from "../history";
import { stopRule } from "../moves/commit";
import { requestMove } from "../moves/move";
import { runOf } from "../runs";
import { takesAgent, wantSession } from "../sessions/lifecycle";
import { isBusy, queueText } from "../sessions/messages";
import type { Step } from "../step";
import { describeDiscarding } from "../tasks/remove";
import { wasChecked } from "./checked";

/** The source of the run that Land makes when it is no column's hook. */
export const landingSource = "landing";

/** Why the task may not land now, whatever git would say. */
export function objectionToLanding(task: Task): string | undefined {
  if (task.discarding) return `it ${describeDiscarding(task)}`;
  if (lacksApproval(task)) return "it needs a person's review, and has not been approved";
  if (task.session?.state === "waiting") return "its agent is in the middle of a turn, waiting for an answer";
  return undefined;
}

/**
 * A landing asks before each of its steps, the last time just before the base moves, so that no verdict can fall between
 * a look at the board and the step. `isOrdered`: the engine started it, and may have thought better of that since.
 */
export function landingGoesOn(
  step: Step,
  event: { task: string; run: string; stage?: Task["landing"]; isOrdered?: boolean; waitsFor?: string },
): void {
  const task = step.task(event.task);
  const run = runOf(task, event.run);
  const isCalledOff = run.calledOff || (event.isOrdered && !task.landing);
  const objection = isCalledOff ? "the work was taken back" : objectionToLanding(task);
  if (objection) throw new Refusal(objection, "conflict");
  if (event.stage) task.landing = event.stage;
  if (event.waitsFor) run.summary = event.waitsFor;
  else delete run.summary;
}

/** The work is taken back: whatever landing is under way, queued or with the agent, ends. */
export function callOffLanding(step: Step, task: Task): void {
  for (const run of task.runs) {
    if (run.outcome !== "running" || run.hook?.type !== "land" || run.calledOff) continue;
    run.calledOff = true;
    step.emit({ type: "cancel", job: run.id });
  }
  endLanding(task);
}

/** `moved` is absent if there was nothing left to land. */
export function landed(step: Step, event: { task: string; moved?: { tree: string; from: string; to: string } }): void {
  const task = step.task(event.task);
  endLanding(task);
  if (task.error && stoppedLanding(task, task.error)) delete task.error;
  // The work reached the base in another way, or just before a crash.
  if (!event.moved && task.landed && !task.landed.commits && task.pullRequest?.state !== "merged") {
    task.landed.unchecked = wasChecked(task, task.landed.tree) ? undefined : true;
  }
  if (!event.moved) return;
  const { tree, from, to } = event.moved;
  task.landed = { at: step.world.now, tree, commits: { from, to } };
  if (!wasChecked(task, tree)) task.landed.unchecked = true;
  const how = task.landed.unchecked ? ", with no check" : "";
  note(step, task, "board", `Landed on ${task.worktree?.base} as ${to.slice(0, 7)}${how}.`);
}

export interface Setback extends Occasion {
  task: string;
  /** The end of "W3 did not land: …". */
  reason: string;
  /** For the agent. Without it, only the person can help. */
  advice?: string;
  run?: string;
}

/** The base is untouched. Returns true if the agent has been given a round to fix it. */
export function landingFailed(step: Step, { task: identifier, reason, advice, run, ...occasion }: Setback): boolean {
  const task = step.task(identifier);
  if (task.runs.some(({ id, calledOff }) => id === run && calledOff)) return false;
  const rounds = (task.mending?.rounds ?? 0) + 1;
  const column = step.columnOf(task);
  const hasAgent = task.session && takesAgent(task) && column && !stopRule(column);
  if (!advice || !hasAgent || rounds > step.settings.land.rounds) {
    endLanding(task);
    return false;
  }
  task.landing = "fixing";
  if (task.review?.status === "approved") task.review.awaitsFix = true;
  task.mending = { ...occasion, rounds, column: task.column };
  delete task.error;
  note(
    step,
    task,
    "board",
    `Did not land: ${reason} Sent to the agent, round ${rounds} of ${step.settings.land.rounds}.`,
  );
  queueText(step, task, advice);
  wantSession(step, task);
  return true;
}

/** What the run of a landing found out, besides how it ended. */
export function markLanding(
  step: Step,
  { task, run, ...marks }: { task: string; run: string } & Pick<Run, "unchecked" | "needsSetUp">,
): void {
  Object.assign(runOf(step.task(task), run), marks);
}

export function callPerson(step: Step, { task, ...error }: { task: string; message: string; run: string }): void {
  const landing = step.task(task);
  // Work that has returned for review has called them already.
  if (!landing.review?.again) fail(step, landing, error);
}

/** True while a landing that failed is with the agent, so that the person is not called yet. */
export function isMending(task: Task): boolean {
  return task.landing === "fixing";
}

/** Whether the error came from Land itself, so that Retry means landing again. */
export function stoppedLanding({ runs }: Task, error: NonNullable<Task["error"]>): boolean {
  return !error.blocked && runs.some(({ id, source }) => id === error.run && source === landingSource);
}

/** Once the agent has had its round, the landing is tried again in the way in which it was first asked for. */
export function settleLanding(step: Step, task: Task): void {
  const { mending, session } = task;
  // Another gate stopped the move that was to try again, so a later landing starts with all its rounds.
  if (mending && !task.landing && (task.error || task.column !== mending.column)) endLanding(task);
  if (!mending || !isMending(task)) return;
  const hasAgent = session && session.state !== "suspended" && session.state !== "exited";
  if (task.column !== mending.column || task.error || !hasAgent) {
    endLanding(task);
  } else if (!isBusy(task) && !task.checking && session.lastTurn !== "interrupted") {
    tryAgain(step, task, mending);
  }
}

function tryAgain(step: Step, task: Task, { as, to }: Occasion): void {
  if (as !== "gate") {
    task.landing = "queued";
    if (as === "alone") step.emit({ type: "land", task: task.identifier });
    return;
  }
  delete task.landing;
  const target = step.workflow.columns.find(({ id }) => id === to);
  const { completion, delivery } = task;
  if (!delivery && (completion?.onward || completion?.state === "requested")) settleCompletion(step, task);
  else if (target) requestMove(step, { task: task.identifier, column: target.id, by: "board", delivery });
  // Otherwise a move that was refused, or whose column is gone, would count as being with the agent for ever.
  if (delivery && !task.checking) endLanding(task);
}

/** The window that ran these landings is gone. One that is with the agent goes on, unless a hook was waiting for it. */
export function forgetLandings(step: Step): void {
  for (const task of step.board.tasks) {
    if (task.landing && (!isMending(task) || task.mending?.as === "hook")) endLanding(step.edit(task));
  }
}

function endLanding(task: Task): void {
  delete task.landing;
  delete task.mending;
  delete task.review?.awaitsFix;
}
