import { queueOf } from "../../model/board";
import { isUnlanded } from "../../model/changes";
import { isRunning, type Session } from "../../model/session";
import type { Settings } from "../../model/settings";
import type { SignalOf } from "../../model/signal";
import type { Task } from "../../model/task";
import { isBeingChecked } from "../claims/checks";
import { note } from "../history";
import type { Step } from "../step";
import { stopProcess, wantSession } from "./lifecycle";

/** From when the task's agent gives its slot to a task that waits for one. Infinity if, as things stand, it does not. */
export function yieldsFrom(task: Task, { agent: { yieldSeconds } }: Settings): number {
  const { session } = task;
  if (!session || !isAtRest(task) || session.estimated || session.process?.occupied) return Infinity;
  if (isUpForReview(task)) return 0;
  if (yieldSeconds === 0) return Infinity;
  return hasLanded(task) ? 0 : idleSince(task) + yieldSeconds * 1000;
}

export function wouldYield({ settings, world }: Step, task: Task): boolean {
  return yieldsFrom(task, settings) <= world.now;
}

/** Asks one idle agent for each task that has found no slot, on any board. The keeper answers with `yielded` or `occupied`. */
export function yieldSlots(step: Step): void {
  const { tasks } = step.board;
  const forOthers = Math.max(tasks.filter(({ slot }) => slot?.held).length - (step.world.share ?? Infinity), 0);
  const wanted = forOthers + tasks.filter(({ slot }) => slot?.refused).length - tasks.filter(isLeaving).length;
  if (wanted <= 0) return;
  const idle = tasks.filter((task) => wouldYield(step, task) && !isLeaving(task));
  for (const task of idle.sort((a, b) => idleSince(a) - idleSince(b)).slice(0, wanted)) {
    const process = step.edit(task).session?.process;
    if (process) process.askedToYield = process.seen;
  }
}

export function occupied(step: Step, { process }: Session, { by }: SignalOf<"occupied">): void {
  if (!process) return;
  if (by) {
    process.occupied = by;
    delete process.askedToYield;
  } else {
    if (process.occupied !== "work") process.freeSince = step.world.now;
    delete process.occupied;
  }
}

/** The keeper is ending the process. */
export function yielded(step: Step, task: Task, session: Session): void {
  const isStillAtRest = isAtRest(task);
  stopProcess(step, task);
  // If something has come up for it since it was asked, it keeps its slot and is resumed.
  session.state = isStillAtRest ? "suspended" : "queued";
  if (!isStillAtRest) return;
  session.yielded = true;
  const waiting = queueOf(step.board)[step.board.tasks.filter(hasYielded).length - 1]?.identifier ?? "another task";
  note(step, task, "board", `Suspended the session to free its slot for ${waiting}: ${reasonOf(step, task)}.`);
}

/** Nobody chose to suspend an agent that has yielded, so whatever would have been typed into it brings it back. */
export function wakeForMessages(step: Step, task: Task): void {
  const { session, messages, arriving, discarding } = task;
  if (session?.yielded && messages.length > 0 && !arriving && !discarding) wantSession(step, task);
}

function isAtRest(task: Task): boolean {
  const { session, messages, slot, checking, arriving, landing, discarding } = task;
  const isIdle = isRunning(session) && session?.state === "idle" && messages.length === 0 && !slot?.runs.length;
  return isIdle && !checking && !arriving && !landing && !discarding && !isBeingChecked(task);
}

function isLeaving({ session }: Task): boolean {
  if (!session?.process) return false;
  return session.state === "suspended" || (isRunning(session) && session.process.askedToYield !== undefined);
}

function hasYielded({ session }: Task): boolean {
  return session?.yielded === true && session.process !== undefined;
}

/** Its review has been asked for, or the workflow has left its card in a review column and no person has acted since. */
function isUpForReview({ review, built, hops }: Task): boolean {
  return review?.status === "pending" || (built === true && hops > 0);
}

/** A turn after the landing may have made changes that are not counted yet. */
function hasLanded(task: Task): boolean {
  const { landed, session } = task;
  return landed !== undefined && landed.at >= (session?.process?.restingSince ?? 0) && !isUnlanded(task);
}

function idleSince({ session }: Task): number {
  return Math.max(session?.process?.restingSince ?? 0, session?.process?.freeSince ?? 0);
}

function reasonOf({ world }: Step, task: Task): string {
  if (hasLanded(task)) return "its work has landed";
  if (isUpForReview(task)) return "it only waits for a review";
  const seconds = Math.round((world.now - idleSince(task)) / 1000);
  return `it had been idle for ${seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`}`;
}
