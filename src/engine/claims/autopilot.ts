import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { type Column, firstWithRole } from "../../model/workflow";
import { inform } from "../history";
import { objectionTo } from "../moves/admit";
import { wouldYield } from "../sessions/yield";
import type { Step } from "../step";
import { nextCandidate } from "./candidates";
import { claimForBoard, firstWorkColumn } from "./claim";

/** A new limit for an Autopilot that is on leaves its review as it is. */
export function setAutopilot(step: Step, event: { on: boolean; limit?: number; review?: boolean }): void {
  const { on, limit, review = step.board.autopilot && step.board.reviewsClaims } = event;
  if (on && review) step.board.reviewsClaims = true;
  else delete step.board.reviewsClaims;
  if (!on) {
    delete step.board.autopilot;
    return;
  }
  if (!step.world.trusted) throw new Refusal("Autopilot does not run in an untrusted workspace.", "forbidden");
  if (!firstWithRole(step.workflow, "ready")) {
    throw new Refusal(
      "Autopilot takes tasks from a column with the role `ready`. Add one, or choose the claim preset.",
    );
  }
  firstWorkColumn(step);
  step.board.autopilot = { remaining: limit ?? step.settings.claim.autopilotLimit };
}

/** Claims ready tasks for as long as there are slots for them. */
export function flyAutopilot(step: Step): void {
  const column = firstWithRole(step.workflow, "doing");
  while (column && step.board.autopilot && hasRoom(step, column)) {
    const task = nextCandidate(step.board, step.workflow, step.settings.claim);
    if (!task || objectionTo(step, { ...task, hops: 0 }, column, "board")) return;
    claimForBoard(step, step.edit(task), "board");
    countDown(step, step.board.autopilot.remaining - 1);
  }
}

function countDown(step: Step, remaining: number): void {
  step.board.autopilot = remaining > 0 ? { remaining } : undefined;
  if (remaining <= 0) inform(step, "Autopilot has reached its task limit and is off. The tasks that it started go on.");
}

/** Cards that are on their way count as being there. */
function hasRoom(step: Step, { id, wipLimit }: Column): boolean {
  const { tasks } = step.board;
  const isThere = (task: Task): boolean => task.type !== "goal" && (task.checking?.to ?? task.column) === id;
  if (wipLimit && tasks.filter(isThere).length >= wipLimit) return false;
  return tasks.filter((task) => takesSlot(step, task)).length < step.settings.agent.maxConcurrentSessions;
}

function takesSlot(step: Step, task: Task): boolean {
  if (task.slot) return !wouldYield(step, task);
  return Boolean(task.claim?.preparing && (task.checking || task.arriving));
}
