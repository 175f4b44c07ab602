import { existsSync } from "node:fs";
import { relative, sep } from "node:path";
import { git } from "../git";
import { pruneLandings } from "../prune-landings";
import { type Checkout, isOwnWorktree, listCheckouts, type Repository } from "../repository";
import { type Owner, shelfOf } from "../saved-work";
import { discard, discardBeside } from "./blank";
import { saveRemains, saveWorktree } from "./save";

/** Saves whatever has not landed, then removes. Resolves with the ref that it was saved under. */
export async function removeWorktree(
  repository: Repository,
  task: Owner,
  { deleteBranch }: { deleteBranch: boolean },
): Promise<string | undefined> {
  const { checkout } = repository;
  if (!task.worktree) return undefined;
  const { path, branch, base } = task.worktree;
  const isOwn = !!path && (await isOwnWorktree(repository, path));
  const isGone = !!path && !existsSync(path);

  const savedInside = isOwn || isGone ? await removeInner(repository, task, path) : undefined;
  const saved = await (isOwn ? saveWorktree(repository, task, path) : saveRemains(repository, task));
  // Also if the branch is about to go: the shelf is how a removal that was cut short finds what it had saved.
  const shelf = shelfOf(branch);
  if (branch && (saved || isOwn)) await git(checkout, ["update-ref", ...(saved ? [shelf, saved] : ["-d", shelf])]);

  if (isOwn || isGone) await discard(repository, path);
  if (deleteBranch && branch) {
    const isKept = branch === base || (await listCheckouts(repository)).some((other) => other.branch === branch);
    const input = [shelf, ...(isKept ? [] : [`refs/heads/${branch}`])].map((ref) => `delete ${ref}\0\0`).join("");
    await git(checkout, ["update-ref", "-z", "--stdin"], { input });
    // The next removal tries again.
    await pruneLandings(repository).catch(() => {});
  }
  return saved ?? savedInside;
}

/** Agents make worktrees of their own inside the task's. Each is saved by itself, and its branch stays. */
async function removeInner(repository: Repository, task: Owner, path: string): Promise<string | undefined> {
  const isInside = (other: Checkout): boolean => other.path.startsWith(path + sep);
  const deepestFirst = (await listCheckouts(repository)).filter(isInside).sort((a, b) => b.path.length - a.path.length);
  let saved: string | undefined;
  for (const { path: inner, branch = "" } of deepestFirst) {
    const worktree = { path: inner, branch, base: task.worktree?.base ?? "" };
    const owner = { ...task, worktree, inner: relative(path, inner).replaceAll(sep, "/") };
    if (existsSync(inner)) saved = (await saveWorktree(repository, owner, inner)) ?? saved;
    else if (!branch) saved = (await saveRemains(repository, owner)) ?? saved;
    await discardBeside(repository, inner, path);
  }
  return saved;
}
