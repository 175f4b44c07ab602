import { type Delivery, isProposed, isUnlanded } from "../../model/changes";
import { delivers } from "../../model/hook";
import { Refusal } from "../../model/refusal";
import { hasAgent, type Task } from "../../model/task";
import { lapseApproval } from "../claims/review";
import { objectionTo } from "../moves/admit";
import { hooksOnArrival, reasonToSkip } from "../moves/arrival";
import { checkpointsOf } from "../moves/checkpoints";
import { cancelCheck } from "../moves/commit";
import { type MoveTicket, requestMove } from "../moves/move";
import type { Step } from "../step";

/** A person's move to Done that takes the work along. */
export function deliver(step: Step, event: { task: string; column: string; delivery: Delivery }): MoveTicket {
  const task = step.task(event.task);
  const target = step.column(event.column);
  if (target.role !== "done") throw new Refusal(`${target.name} is not a column with the role \`done\`.`);
  if (!task.worktree) throw new Refusal(`${task.identifier} has no branch of its own.`, "missing");
  if (task.archived) throw new Refusal(`${task.identifier} is done already.`, "conflict");
  // A second click joins the first, instead of cancelling it halfway.
  if (task.checking?.to === target.id && task.delivery === event.delivery) return { check: task.checking.id };
  return requestMove(step, { ...event, by: "person" });
}

export function callOffDelivery(step: Step, event: { task: string; job: string }): void {
  const task = step.find(event.task);
  if (task?.checking?.id !== event.job) return;
  cancelCheck(step, task);
  if (!task.landing) delete task.mending;
}

/** A delivery lasts while its move is under way, is with the agent, or waits for Retry. */
export function settleDelivery(step: Step, task: Task): void {
  if (!task.delivery || task.checking || task.landing || task.mending || task.error?.blocked) return;
  delete task.delivery;
  lapseApproval(step, task);
}

/** Whether a person's move would close the task with work that neither its base nor a pull request gets. */
export function wouldLeaveWork(step: Step, event: { task: string; column: string }): boolean {
  const task = step.task(event.task);
  const target = step.column(event.column);
  if (target.role !== "done" || task.archived || !task.worktree || !isUnlanded(task) || isProposed(task)) return false;
  if (objectionTo(step, task, target, "person")) return false;
  const gates = checkpointsOf(step.workflow, task, target).flatMap((checkpoint) =>
    checkpoint.kind === "protection"
      ? []
      : checkpoint.hooks.filter((hook) => !reasonToSkip(task, hook, checkpoint.source, hasAgent(task))),
  );
  const hooks = hooksOnArrival(step.workflow, task.column, target).filter(
    (hook) => !reasonToSkip(task, hook, target.id, false),
  );
  return ![...gates, ...hooks].some(delivers);
}
