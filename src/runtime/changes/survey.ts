import { type Finding, surveyed } from "../../engine/changes/worktree";
import { clashes, type Forecast, forecast } from "../../git/overlap";
import { openRepository } from "../../git/repository";
import { watchRef } from "../../git/watch";
import { isUnlanded, type Worktree } from "../../model/changes";
import type { Task } from "../../model/task";
import type { Core } from "../core";
import type { Follower } from "../followers";
import { measure } from "../worktrees";
import { soon } from "./soon";

/** Done tasks are looked at only to notice that they were merged by hand, so the newest few will do. */
const doneTasksSurveyed = 10;
/** Each is compared with each other, so the work grows with the square of this. */
const openTasksSurveyed = 50;

/** A forecast lasts until its task or its base changes, and so does what was found about a pair of them. */
const knownClashes = new WeakMap<Forecast, WeakMap<Forecast, string[]>>();

type Subject = Task & { worktree: Worktree };

function subjectsOf(core: Core): Subject[] {
  const unlanded = core.state.board.tasks.filter((task): task is Subject => isUnlanded(task) && !!task.worktree);
  const done = unlanded.filter(({ archived }) => archived).sort((a, b) => (b.doneAt ?? 0) - (a.doneAt ?? 0));
  const open = unlanded.filter(({ archived }) => !archived);
  const recent = new Set([...open].sort((a, b) => b.updatedAt - a.updatedAt).slice(0, openTasksSurveyed));
  return [...open.filter((task) => recent.has(task)), ...done.slice(0, doneTasksSurveyed)];
}

function keyOf({ identifier, archived, worktree, changes }: Subject): string {
  return [identifier, archived, worktree.base, changes?.tree, changes?.from].join(" ");
}

/** The early warning. It looks again when a task's changes have, and when git moves a base branch. */
export const followConflicts: Follower = (core, signal) => {
  let forecasts = new Map<string, Forecast>();
  const watched = new Set<string>();
  let known = "";

  const surveySoon = soon(core, signal, 200, async () => {
    for (const { worktree } of subjectsOf(core)) {
      if (watched.has(worktree.base)) continue;
      await watchRef(await openRepository(core.folder), `refs/heads/${worktree.base}`, signal, baseMoved);
      watched.add(worktree.base);
    }
    await core.state.record(surveyed, await survey(core, subjectsOf(core), forecasts));
  });

  function baseMoved(): void {
    // A survey that is under way keeps the old map, so nothing that it finds outlives the move.
    forecasts = new Map();
    surveySoon();
  }

  return () => {
    const now = subjectsOf(core).map(keyOf).join();
    if (now !== known) surveySoon();
    known = now;
  };
};

async function survey(core: Core, subjects: Subject[], forecasts: Map<string, Forecast>): Promise<Finding[]> {
  const keys = subjects.map(keyOf);
  for (const key of forecasts.keys()) if (!keys.includes(key)) forecasts.delete(key);
  if (subjects.length === 0) return [];

  const repository = await openRepository(core.folder);
  const seen: { task: Subject; outlook: Forecast; finding: Finding }[] = [];
  for (const task of subjects) {
    // A task whose branch or base is gone says so when it is landed or reviewed.
    const outlook = forecasts.get(keyOf(task)) ?? (await forecast(repository, task.worktree).catch(() => undefined));
    if (!outlook) continue;
    forecasts.set(keyOf(task), outlook);
    const isCountStale = outlook.tree !== task.changes?.tree || outlook.from !== task.changes.from;
    if (isCountStale) await measure(core, task.identifier).catch(() => {});
    const conflicts = outlook.conflicts.length > 0 ? [{ files: outlook.conflicts }] : [];
    const finding: Finding = { task: task.identifier, conflicts, landed: outlook.landed };
    for (const other of seen) {
      if (task.archived || other.task.worktree.base !== task.worktree.base) continue;
      const files = await clashesOnce(repository.checkout, other.outlook, outlook);
      if (files.length === 0) continue;
      finding.conflicts.push({ with: other.task.identifier, files });
      other.finding.conflicts.push({ with: task.identifier, files });
    }
    seen.push({ task, outlook, finding });
  }
  return seen.map(({ finding }) => finding);
}

async function clashesOnce(checkout: string, one: Forecast, other: Forecast): Promise<string[]> {
  const known = knownClashes.get(one) ?? new WeakMap<Forecast, string[]>();
  knownClashes.set(one, known);
  const files = known.get(other) ?? (await clashes(checkout, one, other));
  known.set(other, files);
  return files;
}
