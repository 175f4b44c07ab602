import type { Task } from "../../model/task";
import type { Step } from "../step";
import { settleDelivery } from "./delivery";
import { settleLanding } from "./landing";
import { followBase } from "./worktree";

export { isMending, stoppedLanding } from "./landing";
export { changesMeasured, worktreeReady, worktreeRemoved } from "./worktree";

export type ChangeEffect = { type: "land"; task: string };

/** What follows from a task's state, after any step that touched it. */
export function settleChanges(step: Step, task: Task): void {
  if (task.worktree || !step.settings.worktree.enabled) delete task.worktreeUnavailable;
  followBase(step, task);
  settleLanding(step, task);
  settleDelivery(step, task);
}
