import type { Completion } from "../../model/review";
import type { Task } from "../../model/task";
import { type Column, firstWithRole, type Workflow } from "../../model/workflow";
import { tell } from "../history";
import { alwaysLands } from "../moves/checkpoints";
import type { Step } from "../step";

/** Whether an agent's word that it is finished answers a claim, or renews a completion that was asked for. */
export function isAskedFor(step: Step, task: Task): boolean {
  const { claim, completion } = task;
  if (claim && step.columnOf(task)?.role === "doing") return true;
  return !completion?.unasked && Boolean(completion?.state === "requested" || completion?.onward);
}

/** Completed work has reached a review column, and either goes on to Done by itself or waits there. */
export function decideOnward(step: Step, task: Task, completion: Completion, column: Column): void {
  const isHeld = task.needsReview || task.claim?.external !== undefined;
  completion.onward = !isHeld && (!completion.unasked || landsNext(step.workflow, column));
  if (isHeld || completion.onward) return;
  tell(step, task, "finished", `is said to be complete, and stays in ${column.name} until you move it.`);
}

/** Such a workflow is made to finish work by itself: no column is passed over, and nothing is archived unlanded. */
function landsNext(workflow: Workflow, from: Column): boolean {
  const done = firstWithRole(workflow, "done");
  if (!done || workflow.columns[workflow.columns.indexOf(done) - 1]?.id !== from.id) return false;
  return [...workflow.gates.after_review, ...done.gates].some(alwaysLands);
}
