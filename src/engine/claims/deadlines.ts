import type { Board } from "../../model/board";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { note } from "../history";
import { commit } from "../moves/commit";
import { yieldsFrom } from "../sessions/yield";
import type { Step } from "../step";
import { armGoal } from "../tasks/goals";
import { waitingColumn } from "./claim";

/**
 * When `expire`, which last ran at `since`, is next due. An agent's idle time runs out with no change to its task:
 * the step is only there to be settled, which gives the slot to the queue or to Autopilot.
 */
export function nextDeadline(board: Board, settings: Settings, since: number): number | undefined {
  const deadline = board.tasks.reduce((soonest, task) => {
    const yieldsAt = yieldsFrom(task, settings);
    return Math.min(soonest, deadlineOf(task), yieldsAt > since ? yieldsAt : Infinity);
  }, Infinity);
  return Number.isFinite(deadline) ? deadline : undefined;
}

/** Returns the time that it went by. */
export function expire(step: Step): number {
  for (const stored of step.board.tasks.filter((task) => deadlineOf(task) <= step.world.now)) {
    const task = step.edit(stored);
    if (task.afterGoalBy !== undefined) {
      armGoal(step, task, "board");
    } else {
      note(step, task, "board", "The claim expired.");
      commit(step, task, waitingColumn(step), { by: "external" });
      if (task.claim) task.lapsed = { claim: task.claim, column: task.column };
    }
  }
  return step.world.now;
}

/** Work that waits for a review does not expire. */
function deadlineOf({ afterGoalBy, claim, built, checking, discarding }: Task): number {
  if (checking || discarding) return Infinity;
  return afterGoalBy ?? (built ? undefined : claim?.external?.expiresAt) ?? Infinity;
}
