import { type Changes, type Conflict, type Lag, landingsOf, type Worktree } from "../../model/changes";
import type { Task } from "../../model/task";
import { inform, note } from "../history";
import { rewriteMessages } from "../sessions/messages";
import type { Step } from "../step";

export function worktreeReady(step: Step, event: { task: string; worktree: Worktree }): void {
  const task = step.task(event.task);
  if (!task.worktree) note(step, task, "board", `Got the branch ${event.worktree.branch}.`);
  const worktree = { asked: task.baseBranch, ...task.worktree, ...event.worktree };
  task.worktree = Object.assign(task.worktree ?? {}, worktree);
  rewriteMessages(step, task);
}

export function worktreeFailed(step: Step, event: { task: string; isUnavailable: boolean }): void {
  const task = step.task(event.task);
  if (event.isUnavailable && !task.worktree) task.worktreeUnavailable = true;
  else delete task.worktreeUnavailable;
}

export function worktreeRemoved(step: Step, event: { task: string; deleteBranch: boolean; saved?: string }): void {
  const task = step.task(event.task);
  if (!task.worktree) return;
  if (event.saved) task.savedWork.push(event.saved);
  note(step, task, "board", `Removed the worktree${event.saved ? `; its work is saved as ${event.saved}` : ""}.`);
  if (event.deleteBranch) {
    for (const field of ["worktree", "changes", "conflicts", "comments", "reviewedTree"] as const) delete task[field];
  } else {
    for (const field of ["path", "cwd", "setUp"] as const) delete task.worktree[field];
  }
}

export function teardownFailed(step: Step, event: { task: string; reason: string }): void {
  const task = step.task(event.task);
  note(step, task, "board", `Its teardown failed: ${event.reason}`);
  inform(step, `The teardown of ${task.identifier} failed, and its worktree is removed all the same: ${event.reason}`);
}

/** A card whose base branch was edited is compared with, and lands on, the new one. */
export function followBase(step: Step, task: Task): void {
  const { worktree, baseBranch } = task;
  if (!worktree || !baseBranch || baseBranch === (worktree.asked ?? baseBranch)) return;
  Object.assign(worktree, { base: baseBranch, asked: baseBranch });
  step.emit({ type: "measure", task: task.identifier });
}

export function baseCleared(step: Step, event: { task: string; base: string }): void {
  const { worktree, baseBranch } = step.task(event.task);
  if (worktree && !baseBranch) Object.assign(worktree, { base: event.base, asked: "" });
}

export function changesMeasured(step: Step, { task: identifier, changes }: { task: string; changes: Changes }): void {
  const task = step.find(identifier);
  if (!task?.worktree) return;
  const { tree, files } = changes;
  // The same files, and none is a change any more: the base has taken them. The reverse is a landing that was undone.
  if (files === 0 && task.changes?.tree === tree && task.changes.files > 0) foundLanded(step, task, tree);
  if (files > 0 && task.landed?.commits && task.landed.tree === tree) {
    task.landings = landingsOf(task).slice(0, -1);
    delete task.landed;
  }
  task.changes = Object.assign(task.changes ?? {}, changes);
}

export function foundLanded(step: Step, task: Task, tree: string): void {
  if (task.landed?.tree === tree) return;
  task.landings = landingsOf(task);
  task.landed = { at: step.world.now, tree };
  // Now, because the next measurement forgets where this work left its base.
  task.landings = landingsOf(task);
}

export interface Finding {
  task: string;
  conflicts: Conflict[];
  /** The task's tree, if the base holds all of it although git still counts it as changed. */
  landed?: string;
}

/** The early warning. A task that is not among the findings has no conflict. */
export function surveyed(step: Step, findings: Finding[]): void {
  const found = new Map(findings.map((finding) => [finding.task, finding]));
  for (const stored of step.board.tasks) {
    const { conflicts = [], landed } = found.get(stored.identifier) ?? {};
    if (landed) foundLanded(step, step.edit(stored), landed);
    if (conflicts.length === 0 && stored.conflicts) delete step.edit(stored).conflicts;
    else if (JSON.stringify(conflicts) !== JSON.stringify(stored.conflicts ?? []))
      step.edit(stored).conflicts = conflicts;
  }
}

/** `lags` has the bases that are behind their remotes, by the names that cards know them by. */
export function basesCompared(step: Step, lags: Map<string, Lag>): void {
  for (const stored of step.board.tasks) {
    const lag = lags.get(openBaseOf(stored));
    if (JSON.stringify(lag) === JSON.stringify(stored.baseBehind)) continue;
    if (lag) step.edit(stored).baseBehind = lag;
    else delete step.edit(stored).baseBehind;
  }
}

/** Empty for a task that is done, or whose base will be chosen when it starts. */
export function openBaseOf({ archived, worktree, baseBranch }: Task): string {
  return archived ? "" : (worktree?.base ?? baseBranch);
}

export function workRestored(step: Step, event: { task: string; ref: string; replaced?: string }): void {
  const task = step.task(event.task);
  if (event.replaced) task.savedWork.push(event.replaced);
  note(
    step,
    task,
    "person",
    `Restored ${event.ref}${event.replaced ? `; what it replaced is ${event.replaced}` : ""}.`,
  );
}
