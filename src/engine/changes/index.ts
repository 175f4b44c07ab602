import type { Task } from "../../model/task";
import type { Step } from "../step";
import { settleReverts } from "../tasks/revert";
import { settleDelivery } from "./delivery";
import { settleLanding } from "./landing-failure";
import { followBase } from "./worktree";

export { startLanding, stoppedLanding } from "./landing";
export { forgetLanding, isMending } from "./landing-failure";
export { changesMeasured, worktreeReady, worktreeRemoved } from "./worktree";

export type ChangeEffect =
  /** `job` is also the id of the landing's run, which is on the card already. */
  | { type: "land"; job: string; task: string }
  /** Undo what a landing that was cut short had written to a checkout of its base. */
  | { type: "repairCheckouts" };

/** What follows from a task's state, after any step that touched it. */
export function settleChanges(step: Step, task: Task): void {
  if (task.worktree || !step.settings.worktree.enabled) delete task.worktreeUnavailable;
  followBase(step, task);
  settleReverts(step, task);
  settleLanding(step, task);
  settleDelivery(step, task);
}
