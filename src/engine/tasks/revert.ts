import type { Board } from "../../model/board";
import { hasLandedWork, landingsOf, type Worktree } from "../../model/changes";
import { limits } from "../../model/limits";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { isWaiting } from "../../model/workflow";
import { buildColumn } from "../claims/claim";
import { note, shorten } from "../history";
import { markProgress } from "../moves/commit";
import { place } from "../moves/place";
import type { Step } from "../step";
import { addTask } from "./create";
import { workableTask } from "./remove";

/** The card that is to revert the task, and has not landed yet. */
export function pendingRevert(board: Board, { uuid }: Task): Task | undefined {
  return board.tasks.find((other) => other.reverts?.task === uuid && landingsOf(other).length === 0);
}

export function refuseIfNotRevertible(task: Task): void {
  const { identifier } = task;
  const last = landingsOf(task).at(-1);
  if (task.landing) throw new Refusal(`${identifier} is being landed. Revert it once that is over.`, "conflict");
  if (!last) throw new Refusal(`Nothing of ${identifier} has landed, so there is nothing to revert.`, "conflict");
  if (!hasLandedWork(task)) throw new Refusal(`${last.revertedBy} has reverted ${identifier} already.`, "conflict");
}

/** `isPartial`: the task has earlier landings, which this revert leaves. */
export function revertBrief(
  { identifier, title }: Task,
  base: string,
  isPartial: boolean,
): Pick<Task, "title" | "description"> {
  const what = isPartial ? `the latest work that ${identifier} landed` : `what ${identifier} landed`;
  const rest = isPartial ? ` Its earlier work stays, and needs a revert of its own after this one.` : "";
  return {
    title: shorten(`Revert ${identifier}: ${title}`, limits.titleLength),
    description: `Takes ${what} out of ${base}, and keeps all other work.${rest}`,
  };
}

interface Revert extends Pick<Task, "title" | "description"> {
  task: string;
  /** Its branch holds the reverse of these `landings` of the task. */
  worktree: Worktree;
  landings: number[];
}

/**
 * The card stands where an agent's finished work would, so the same gates are ahead of it. It runs none of that column's
 * hooks, which could start an agent on it.
 */
export function addRevert(step: Step, { task, worktree, landings, ...brief }: Revert): string {
  const original = workableTask(step, task);
  refuseIfNotRevertible(original);
  const { needsReview, priority, agent, model } = original;
  const column = buildColumn(step);
  const revert = addTask(
    step,
    { ...brief, needsReview, priority, agent, model, baseBranch: worktree.base },
    column,
    "person",
  );
  Object.assign(revert, { column: column.id, worktree, reverts: { task: original.uuid, landings } });
  delete revert.entering;
  place(step, revert);
  markProgress(step, revert, column);
  note(
    step,
    original,
    "person",
    `Asked for a revert. Its work stays in ${worktree.base} until ${revert.identifier} lands.`,
  );
  if (isWaiting(step.columnOf(original)?.role)) awaitRevert(step, original);
  return revert.identifier;
}

/** A task that starts over must not start on a base that still has the work which is being taken out. */
export function awaitRevert(step: Step, task: Task): void {
  const revert = pendingRevert(step.board, task)?.identifier;
  if (revert && !task.dependencies.includes(revert)) task.dependencies.push(revert);
}

/** Keeps the list of a task's landings, and lets a task count as reverted exactly while its revert is in the base. */
export function settleReverts(step: Step, task: Task): void {
  const landings = landingsOf(task);
  if (JSON.stringify(landings) !== JSON.stringify(task.landings ?? [])) task.landings = landings;
  const { reverts } = task;
  if (!reverts) return;
  const stored = step.board.tasks.find(({ uuid }) => uuid === reverts.task);
  if (stored) markReverted(step, step.edit(stored), task, reverts.landings);
  // Its branch was thrown away, and whatever it lands later is other work.
  if (!task.worktree && landings.length === 0) delete task.reverts;
}

function markReverted(step: Step, original: Task, revert: Task, places: number[]): void {
  const { identifier } = revert;
  const isInForce = hasLandedWork(revert);
  const landings = original.landings ?? [];
  const outdated = landings.filter(
    ({ revertedBy }, at) => places.includes(at) && (isInForce ? !revertedBy : revertedBy === identifier),
  );
  if (outdated.length === 0) return;
  for (const landing of outdated) {
    if (isInForce) landing.revertedBy = identifier;
    else delete landing.revertedBy;
  }
  const last = landings.at(-1);
  if (last?.revertedBy) delete original.landed;
  else if (last) original.landed ??= { at: last.at, tree: last.tree, commits: last.commits, unchecked: last.unchecked };
  const how = hasLandedWork(original) ? "Partly reverted" : "Reverted";
  note(step, original, "board", isInForce ? `${how} by ${identifier}.` : `The revert by ${identifier} was undone.`);
  // It may be a revert itself.
  settleReverts(step, original);
}
