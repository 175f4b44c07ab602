import { resolve as resolvePath } from "node:path";
import type { Worktree } from "../../model/changes";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { git } from "../git";
import { isOwnWorktree, lostCheckout, type Repository } from "../repository";
import { shelfOf, shelvedWork, unpack } from "../saved-work";
import { findRemains } from "../work";
import { discard } from "./blank";
import { createWorktree, type Place } from "./create";
import { relink } from "./moved";
import { chooseBase, withDependencies } from "./start-point";

export async function ensureWorktree(
  repository: Repository,
  task: Task,
  dependencies: Task[],
  settings: Settings,
): Promise<Worktree & Place> {
  const { worktree } = task;
  if (worktree?.path) {
    const isThere = await isOwnWorktree(repository, worktree.path);
    const path = isThere ? worktree.path : await relink(repository, worktree.path, settings);
    if (path) return { ...worktree, path, cwd: resolvePath(path, repository.prefix) };
  }
  const recreated = worktree && (await recreate(repository, task, worktree, settings));
  if (recreated) return { ...recreated, base: worktree.base };

  const { base, tip, branches } = await chooseBase(repository, task.baseBranch || settings.worktree.baseBranch.trim());
  const commit = await withDependencies(repository, tip, dependencies, settings);
  return { ...(await createWorktree(repository, { task, settings, commit, branches })), base };
}

async function recreate(
  repository: Repository,
  task: Task,
  worktree: Worktree,
  settings: Settings,
): Promise<Place | undefined> {
  const { head: commit, branch } = await findRemains(repository, worktree);
  const lost = await lostCheckout(repository, worktree.path);
  // Git's record is all that holds a detached commit, so it stays until the new worktree takes its place.
  if (lost?.branch) await discard(repository, lost.path);
  if (!commit) return undefined;

  const shelved = await shelvedWork(repository, worktree.branch, commit);
  const place = await createWorktree(repository, { task, settings, commit, branch });
  if (shelved) {
    await unpack(repository, place.path, shelved);
    await git(repository.checkout, ["update-ref", "-d", shelfOf(worktree.branch)]);
  }
  return place;
}
