import type { Actor, Task } from "../../model/task";
import type { Column } from "../../model/workflow";
import { note, tell } from "../history";
import type { Step } from "../step";

export function lacksApproval({ needsReview, review }: Task): boolean {
  return (needsReview || review?.again === true) && review?.status !== "approved";
}

/** A person who caused it needs no notice. */
export function askForReview(step: Step, task: Task, by: Actor): void {
  task.review = { status: "pending", at: step.world.now, tree: task.review?.tree };
  if (by !== "person") tell(step, task, "review", "is ready for review.");
}

/** Before the gates, because one of them may be a landing, which needs the approval. */
export function approveByDrag(step: Step, task: Task): void {
  if (!lacksApproval(task)) return;
  task.review = { status: "approved", at: step.world.now, tree: task.changes?.tree, from: task.changes?.from };
  task.reviewedTree = task.changes?.tree;
  task.reviewedFrom = task.changes?.from;
  note(step, task, "person", "Approved.");
}

/** An approval is for the move that it was given with. One that is left over must not let later work through. */
export function lapseApproval(step: Step, task: Task): void {
  const isInUse = task.archived || task.checking || task.landing || task.mending || task.claim?.external;
  if (task.review?.status !== "approved" || isInUse) return;
  if (task.needsReview && step.columnOf(task)?.role === "review") askForReview(step, task, "person");
  else delete task.review;
}

/** What a move does to a person's review. A verdict against the work stays with it until it comes up for review again. */
export function carryReview(step: Step, task: Task, { role }: Column, by: Actor): void {
  const status = task.review?.status;
  const isAgainst = status === "changes_requested" || status === "rejected";
  if (role === "review" && task.needsReview) {
    if (status !== "pending") askForReview(step, task, by);
  } else if (role === "review" || role === "done") {
    if (isAgainst) delete task.review;
  } else if (!isAgainst) {
    delete task.review;
  }
}
