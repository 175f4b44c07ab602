import { baseFor, baseTip } from "../base";
import { GitError } from "../errors";
import { git, isAncestor, resolve, treeOf } from "../git";
import type { Repository } from "../repository";
import { nameSavedWork, type Owner, type Snapshot, saveWork } from "../saved-work";
import { findWork, workIn } from "../work";
import { beforeInterruption } from "./interrupted";
import { allFiles, findLoose, findRepositories } from "./loose-files";

/** Saves all of the worktree at `path` that the base does not hold. Resolves with the ref, if there was anything. */
export async function saveWorktree(repository: Repository, owner: Owner, path: string): Promise<string | undefined> {
  const repositories = await findRepositories(path);
  // The agent may have left commits on the task's branch and switched to another.
  const branches = await branchTips(repository, owner);
  let snapshot: Snapshot;
  try {
    const { head, tree } = await workIn(path);
    snapshot = { tree, parents: [head, ...branches], loose: await findLoose(repository, path, repositories) };
  } catch {
    // A damaged index, a filter that fails or a branch with no commit: the files are then kept as they are.
    const own = await resolve(path, "HEAD^{commit}").catch(() => undefined);
    const head = own ?? branches[0] ?? (await git(repository.checkout, ["rev-parse", "HEAD"]));
    const tree = await treeOf(repository.checkout, head);
    snapshot = { tree, parents: [head, ...branches], loose: await allFiles(path, repositories) };
  }
  return saveUnlanded(repository, owner, { ...snapshot, ...(await beforeInterruption(repository, path, snapshot)) });
}

/** The same for a task whose worktree is gone. */
export async function saveRemains(repository: Repository, owner: Owner): Promise<string | undefined> {
  const { worktree } = owner;
  const work = worktree && (await findWork(repository, worktree));
  if (!work) return undefined;
  const branches = await branchTips(repository, owner);
  // This work was saved as its worktree went. What is left now is only a part of it, and must not become the newest.
  const isShelved = work.commit !== work.head;
  if (isShelved && (await isAncestor(repository.checkout, branches[0] ?? work.head, work.commit))) {
    return nameSavedWork(repository, owner, work.commit);
  }
  const snapshot = { tree: work.tree, parents: [work.head, ...branches] };
  return saveUnlanded(repository, owner, await beforeInterruption(repository, worktree.path ?? "", snapshot));
}

async function branchTips({ checkout }: Repository, { worktree }: Owner): Promise<string[]> {
  const tip = worktree?.branch && (await resolve(checkout, `refs/heads/${worktree.branch}`));
  return tip ? [tip] : [];
}

async function saveUnlanded(repository: Repository, owner: Owner, snapshot: Snapshot): Promise<string | undefined> {
  const { checkout } = repository;
  const { tree, parents, loose } = snapshot;
  const base = await baseTip(checkout, owner.worktree?.base ?? "").catch(() => undefined);
  let hasLanded = !loose?.entries.length && tree === (await treeOf(checkout, parents[0] ?? ""));
  for (const commit of new Set(parents)) {
    hasLanded &&= base !== undefined && (await isAncestor(checkout, commit, await baseFor(checkout, base, commit)));
  }
  if (hasLanded) return undefined;
  return saveWork(repository, owner, snapshot).catch((error: Error) => {
    if (error instanceof GitError) throw error;
    throw new GitError("failed", `${owner.identifier}'s worktree was kept, as it could not be saved: ${error.message}`);
  });
}
