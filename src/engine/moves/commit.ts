import type { Task } from "../../model/task";
import { type Column, isActive } from "../../model/workflow";
import { callOffLanding } from "../changes/landing";
import { carryCompletion } from "../claims/checks";
import { renewClaim } from "../claims/claim";
import { carryReview } from "../claims/review";
import { note } from "../history";
import { carrySession } from "../sessions/column-session";
import { endSession, suspendSession } from "../sessions/lifecycle";
import { withdrawAutoCommands } from "../sessions/messages";
import type { Step } from "../step";
import { beginArrival, cancelArrival } from "./arrival";
import { isForward } from "./checkpoints";
import type { Move } from "./move";
import { place } from "./place";

/** Steps 3 and 4 of a move, and the start of step 5. */
export function commit(step: Step, task: Task, target: Column, move: Omit<Move, "task" | "column">): void {
  const forward = isForward(step.workflow, task, target);
  if (!forward && !move.arrival) callOffLanding(step, task);
  cancelCheck(step, task);
  cancelArrival(step, task, move.arrival);
  carryCompletion(step, task, target, move);

  if (move.cause === "creation" || task.entering) delete task.cameFrom;
  else task.cameFrom = task.column;
  delete task.entering;
  task.column = target.id;
  place(step, task, move.before);
  task.hops = move.by === "hook" || move.by === "board" ? task.hops + 1 : 0;
  if (move.by !== "hook") delete task.error;
  withdrawAutoCommands(task);
  note(step, task, move.by, `Moved to ${target.name}.`);

  markProgress(step, task, target);
  carryPlan(task, target, forward);
  carryReview(step, task, target, move.by);
  renewClaim(step, { task: task.identifier });
  carrySession(task, target);
  applyStopRule(step, task, target);
  beginArrival(step, task);
}

/** What a column does to a task's session on arrival. The first rule that fits wins. */
export function stopRule(target: Column): "end" | "suspend" | undefined {
  if (target.role === "backlog") return "end";
  if (target.role === "done" || !target.autoSpawn) return "suspend";
  return undefined;
}

export function cancelCheck(step: Step, task: Task): void {
  if (task.checking) step.emit({ type: "cancel", job: task.checking.id });
  delete task.checking;
}

export function markProgress(step: Step, task: Task, { role }: Column): void {
  if (isActive(role)) task.startedAt ??= step.world.now;
  task.archived = role === "done";
  if (task.archived) task.doneAt = step.world.now;
  else delete task.doneAt;
  if (role === "review" || role === "done") task.built = true;
  else delete task.built;
  if (role !== "doing") delete task.claim?.preparing;
}

function applyStopRule(step: Step, task: Task, target: Column): void {
  const rule = stopRule(target);
  if (rule === "end") endSession(step, task);
  if (rule === "suspend") suspendSession(step, task);
}

/** Taking a card forwards while its plan waits is an approval. In a `ready` column an approved plan waits to be built. */
function carryPlan({ plan }: Task, { role }: Column, forward: boolean): void {
  if (!plan || (role === "ready" && plan.status === "approved")) return;
  if (!isActive(role)) plan.status = "settled";
  else if (plan.status === "proposed" && forward) plan.status = "approved";
}
