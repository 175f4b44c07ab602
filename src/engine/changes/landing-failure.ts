import type { Occasion } from "../../model/changes";
import type { Run } from "../../model/run";
import type { Task } from "../../model/task";
import { settleCompletion } from "../claims/completion";
import { fail, note } from "../history";
import { stopRule } from "../moves/commit";
import { requestMove } from "../moves/move";
import { takesAgent, wantSession } from "../sessions/lifecycle";
import { isBusy, queueText } from "../sessions/messages";
import type { Step } from "../step";
import { didNotLand, endLanding, startLanding } from "./landing";

export interface LandingFailure {
  /** `failed` is the work's own fault. `refused` has another cause, such as the user's uncommitted changes. */
  outcome: "failed" | "refused" | "cancelled";
  /** The end of "W3 did not land: …". */
  reason: string;
  /** For the agent. Without it, only the person can help. */
  advice?: string;
  /** A gate failed because the worktree is not set up. */
  needsSetUp?: boolean;
  /** The files that conflict with the base. */
  conflicts?: string[];
  /** The work is no longer what was approved, so the approval cannot cover a fix that is made on top of it. */
  hasChanged?: boolean;
}

/** The base is untouched. Returns true if the agent has been given a round to fix it. */
export function landingFailed(step: Step, event: LandingFailure & Occasion & { task: string; run?: string }): boolean {
  const task = step.task(event.task);
  const run = task.runs.find(({ id }) => id === event.run);
  if (run?.calledOff) return false;
  if (run && event.needsSetUp) run.needsSetUp = true;
  if (run && event.conflicts) markConflicts(task, run, event.conflicts);
  if (offerRound(step, task, event)) return true;
  if (callsPerson(task, event)) fail(step, task, { message: didNotLand(task.identifier, event.reason), run: run?.id });
  endLanding(task);
  return false;
}

/** So that the card offers the merge tool at once, and not only after the next survey. */
function markConflicts(task: Task, run: Run, files: string[]): void {
  run.conflicted = true;
  task.conflicts = [{ files }, ...(task.conflicts ?? []).filter((conflict) => conflict.with)];
}

function offerRound(step: Step, task: Task, failure: LandingFailure & Occasion): boolean {
  const { as, to, reason, advice, hasChanged } = failure;
  const most = step.settings.land.rounds;
  const rounds = (task.mending?.rounds ?? 0) + 1;
  const column = step.columnOf(task);
  if (!advice || !task.session || !takesAgent(task) || !column || stopRule(column) || rounds > most) return false;
  task.landing = "fixing";
  if (task.review?.status === "approved" && !hasChanged) task.review.awaitsFix = true;
  task.mending = { as, ...(to && { to }), rounds, column: task.column };
  delete task.error;
  note(step, task, "board", `Did not land: ${reason} Sent to the agent, round ${rounds} of ${most}.`);
  queueText(step, task, advice);
  wantSession(step, task);
  return true;
}

/** A hook's or a gate's failure is told by its move, and work that waits for review has called the person already. */
function callsPerson({ mending, review }: Task, { as, outcome }: LandingFailure & Occasion): boolean {
  if (as !== "alone" || review?.status === "pending") return false;
  // Whoever asked is told of a refusal, but nobody awaits the try that follows an agent's round.
  return outcome === "failed" || (outcome === "refused" && mending !== undefined);
}

/** True while a landing that failed is with the agent, so that the person is not called yet. */
export function isMending(task: Task): boolean {
  return task.landing === "fixing";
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
  if (as === "alone") startLanding(step, task);
  // The hook is still running, and waits for this.
  else if (as === "hook") task.landing = "queued";
  else moveAgain(step, task, to);
}

function moveAgain(step: Step, task: Task, to: string | undefined): void {
  delete task.landing;
  const target = step.workflow.columns.find(({ id }) => id === to);
  const { completion, delivery } = task;
  if (!delivery && (completion?.onward || completion?.state === "requested")) settleCompletion(step, task);
  else if (target) requestMove(step, { task: task.identifier, column: target.id, by: "board", delivery });
  // Otherwise a move that was refused, or whose column is gone, would count as being with the agent for ever.
  if (delivery && !task.checking) endLanding(task);
}

/** The window that ran the landing is gone. One that is with the agent goes on, unless a hook was waiting for it. */
export function forgetLanding(step: Step, task: Task): void {
  if (!task.landing) return;
  if (!isMending(task)) step.emit({ type: "repairCheckouts" });
  if (!isMending(task) || task.mending?.as === "hook") endLanding(task);
}
