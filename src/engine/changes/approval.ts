import type { Snapshot } from "../../model/changes";
import { limits } from "../../model/limits";
import type { Task } from "../../model/task";
import { findColumn, firstWithRole } from "../../model/workflow";
import { note, tell } from "../history";
import { commit } from "../moves/commit";
import type { Step } from "../step";

/** The work that a person has approved, while that approval stands. Without a tree, they have seen none. */
export function approvedWork({ review, reviewedFrom }: Task): Partial<Snapshot> | undefined {
  return review?.status === "approved" ? { tree: review.tree, from: review.from ?? reviewedFrom } : undefined;
}

export function workShown(step: Step, event: { task: string; work: Snapshot | undefined }): void {
  const task = step.task(event.task);
  if (event.work) task.shown = { tree: event.work.tree, from: event.work.from };
  else delete task.shown;
}

/** The approval goes on to cover the person's own edit, or the agent's fix, which changed the files `fixed`. */
export function approvalExtended(step: Step, event: { task: string; work: Snapshot; fixed?: string[] }): void {
  const { work, fixed } = event;
  const task = step.task(event.task);
  const { review } = task;
  if (review?.status !== "approved") return;
  Object.assign(review, { tree: work.tree, from: work.from });
  if (!fixed) return;
  delete review.awaitsFix;
  if (fixed.length === 0) return;
  review.fixed = [...new Set([...(review.fixed ?? []), ...fixed])].slice(0, limits.listLength);
  note(step, task, "board", `After the approval, the agent's fix changed ${fixed.join(", ")}.`);
}

/** The work is no longer what was approved. Its card returns for review, of what is new alone. */
export function approvalOutdated(step: Step, event: { task: string }): void {
  const task = step.task(event.task);
  const approved = approvedWork(task);
  if (!approved) return;
  task.reviewedTree = approved.tree;
  task.reviewedFrom = approved.from;
  delete task.shown;
  note(step, task, "board", "The work changed after its approval.");
  task.review = { status: "pending", at: step.world.now, tree: approved.tree, again: true };
  tell(step, task, "review", "has changed since you approved it, and is ready for review again.");

  if (!task.archived) return;
  // A card that was closed without being started has passed none of the gates on the way to review.
  const role = task.startedAt === undefined ? "backlog" : "review";
  const before = findColumn(step.workflow.columns, task.cameFrom ?? "");
  const column = before?.role === role ? before : firstWithRole(step.workflow, role);
  if (column) commit(step, task, column, { by: "board" });
}
