import { appLogId } from "../../model/app";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { callOffLanding } from "../changes/landing";
import { withdrawCompletion } from "../claims/checks";
import { askForReview } from "../claims/review";
import { cancelArrival } from "../moves/arrival";
import { cancelCheck } from "../moves/commit";
import { endSession } from "../sessions/lifecycle";
import type { Step } from "../step";

/** The rest of a sentence that starts with the task. */
export function describeDiscarding({ discarding }: Task): string {
  return discarding === "deleted" ? "is being deleted" : "was rejected, and its worktree is being removed";
}

/** The task, for a rule that may set an agent, a hook or a gate going. */
export function workableTask(step: Step, identifier: string): Task {
  const task = step.task(identifier);
  if (!step.world.trusted) throw new Refusal("Nothing runs in a workspace that is not trusted.", "forbidden");
  refuseIfDiscarding(task);
  return task;
}

export function refuseIfDiscarding(task: Task): void {
  if (task.discarding) throw new Refusal(`${task.identifier} ${describeDiscarding(task)}.`, "conflict");
}

/** Stops everything that could still write to the task's worktree, and keeps it so while its work is saved. */
export function haltTask(step: Step, event: { task: string; fate: NonNullable<Task["discarding"]> }): void {
  const task = step.task(event.task);
  refuseIfDiscarding(task);
  task.discarding = event.fate;
  callOffLanding(step, task);
  cancelCheck(step, task);
  cancelArrival(step, task);
  withdrawCompletion(step, task);
  for (const { id } of task.runs.filter(({ outcome }) => outcome === "running")) step.emit({ type: "cancel", job: id });
  endSession(step, task);
}

/** The work could not be saved or removed, so the card stays, and a rejection has not been given. */
export function discardingFailed(step: Step, event: { task: string }): void {
  const task = step.task(event.task);
  if (task.discarding === "rejected") askForReview(step, task, "person");
  delete task.discarding;
}

export function removeTask(step: Step, event: { task: string }): void {
  const task = step.task(event.task);
  endSession(step, task);
  const { identifier } = task;
  step.emit({
    type: "discard",
    runs: [...task.runs.map(({ id }) => id), ...(task.port === undefined ? [] : [appLogId(task)])],
    attachments: task.attachments.map(({ file }) => file),
  });
  step.board.tasks = step.board.tasks.filter((other) => other !== task);
  step.touched.delete(task);

  if (task.parent) step.find(task.parent);
  for (const other of step.board.tasks) {
    if (other.parent !== identifier && !other.dependencies.includes(identifier)) continue;
    const linked = step.edit(other);
    linked.dependencies = linked.dependencies.filter((dependency) => dependency !== identifier);
    if (linked.parent === identifier) linked.parent = "";
    if (linked.validates === identifier) linked.validates = "";
  }
}
