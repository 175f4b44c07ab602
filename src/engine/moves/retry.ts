import { Refusal } from "../../model/refusal";
import type { Run } from "../../model/run";
import type { Task } from "../../model/task";
import { startLanding, stoppedLanding } from "../changes";
import { lacksApproval, lapseApproval } from "../claims/review";
import { note } from "../history";
import { setUpSource } from "../runs";
import { resumeSession } from "../sessions/actions";
import { renewBudget } from "../sessions/budget";
import { hasLostConversation } from "../sessions/lost";
import { queueText, withdrawAutoCommands } from "../sessions/messages";
import type { Step } from "../step";
import { armGoal } from "../tasks/goals";
import { workableTask } from "../tasks/remove";
import { beginArrival, cancelArrival, digestOf, hooksOnArrival } from "./arrival";
import { stopRule } from "./commit";
import { type MoveTicket, requestMove } from "./move";

/** Tries again whatever put the task in its error state. The first case that fits wins. */
export function retryTask(step: Step, event: { task: string }): MoveTicket | undefined {
  const task = workableTask(step, event.task);
  const { identifier, error, completion, session, delivery } = task;
  if (task.checking) throw new Refusal(`${identifier} is being checked. Wait, or cancel the gate.`, "conflict");
  if (!error) throw new Refusal(`${identifier} has no error, so there is nothing to retry.`, "conflict");
  const needsConversation = hasLostConversation(task);
  delete task.error;
  task.hops = 0;
  renewBudget(step, task);
  note(step, task, "person", "Retried.");

  const failed = task.runs.find(({ id }) => id === error.run);
  const hookColumn = columnOfRun(step, failed, "hook");
  const column = step.columnOf(task);
  if (stoppedLanding(task, error)) {
    startLanding(step, task);
  } else if (delivery && error.blocked && step.column(error.blocked).role === "done") {
    refuseToApprove(task);
    return requestMove(step, { task: identifier, column: error.blocked, by: "person", delivery });
  } else if (task.afterGoal === "failed") {
    armGoal(step, task, "board");
  } else if (hookColumn && !error.blocked) {
    if (hookColumn !== task.column) return requestMove(step, { task: identifier, column: hookColumn, by: "person" });
    arriveAgain(step, task);
  } else if (needsConversation) {
    resumeSession(step, event);
  } else if (completion?.state === "requested" || completion?.onward) {
    completion.rounds = 0;
  } else if (error.blocked) {
    if (step.column(error.blocked).role === "done") refuseToApprove(task);
    const gateColumn = columnOfRun(step, failed, "gate");
    const viaEach = gateColumn !== undefined && gateColumn !== error.blocked;
    return requestMove(step, { task: identifier, column: error.blocked, by: "person", viaEach });
  } else if (!error.run && session && column && !stopRule(column)) {
    const wasCutShort = session.conversation ? session.lastTurn !== "done" : session.lastTurn === "failed";
    if (wasCutShort && task.messages.length === 0) queueText(step, task, "Please go on.");
    resumeSession(step, event);
  } else {
    arriveAgain(step, task);
  }
  return undefined;
}

/** Retry repeats a move, and must not give the approval that a person's own move to Done would. */
function refuseToApprove(task: Task): void {
  if (!lacksApproval(task)) return;
  throw new Refusal(`${task.identifier} needs your review. Moving it to Done yourself approves it.`, "conflict");
}

/** The failure that Rerun repeated no longer stands, so what it held up goes on. A gate's still keeps the card back. */
export function rerunPassed(step: Step, event: { task: string; original: string }): void {
  const task = step.find(event.task);
  if (task?.error?.run !== event.original || task.error.blocked) return;
  delete task.error;
  const run = task.runs.find(({ id }) => id === event.original);
  const column = step.columnOf(task);
  if (!column || task.arriving || (run?.source !== column.id && run?.source !== setUpSource)) return;
  const hooks = hooksOnArrival(step.workflow, task.cameFrom, column).map(digestOf);
  const index = run?.hook ? hooks.indexOf(digestOf(run.hook)) : -1;
  withdrawAutoCommands(task);
  beginArrival(step, task, index < 0 ? hooks.length : index + 1);
}

export function dismissError(step: Step, event: { task: string }): void {
  const task = step.task(event.task);
  if (!task.error) return;
  delete task.error;
  lapseApproval(step, task);
  // Or the checks that failed would start again at once.
  if (task.completion?.state === "requested") delete task.completion;
  else delete task.completion?.onward;
}

/** The id of the column whose hook or gate it was, if it was of that kind. */
function columnOfRun({ workflow }: Step, run: Run | undefined, kind: "hook" | "gate"): string | undefined {
  return run?.kind === kind ? workflow.columns.find(({ id }) => id === run.source)?.id : undefined;
}

function arriveAgain(step: Step, task: Task): void {
  cancelArrival(step, task);
  withdrawAutoCommands(task);
  beginArrival(step, task);
}
