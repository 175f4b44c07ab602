import { existsSync } from "node:fs";
import type { Worktree } from "../model/changes";
import { baseFor, baseTip } from "./base";
import { internalCommit, snapshotTree } from "./commits";
import { GitError } from "./errors";
import { git, gitList, resolve, treeOf } from "./git";
import { isOwnWorktree, lostCheckout, type Repository } from "./repository";
import { shelfOf, shelvedWork } from "./saved-work";

/** All that a task has done, wherever it is. */
export interface Work {
  /** The last real commit: the worktree's HEAD, whichever branch the agent has switched to. */
  head: string;
  /** With uncommitted and untracked files. */
  tree: string;
  /** `head` if nothing is uncommitted, and otherwise a commit of `tree` that is on no branch. */
  commit: string;
}

export async function findWork(repository: Repository, { path, branch }: Worktree): Promise<Work | undefined> {
  const { checkout } = repository;
  if (path && (await isOwnWorktree(repository, path))) return workIn(path);
  const { head } = await findRemains(repository, { path, branch });
  if (!head) return undefined;
  const commit = (await shelvedWork(repository, branch, head)) ?? head;
  return { head, commit, tree: await treeOf(checkout, commit) };
}

/** Where the commits of a task are whose worktree is gone. Without `branch`, no branch has them. */
export async function findRemains(
  repository: Repository,
  worktree: Pick<Worktree, "path" | "branch">,
): Promise<{ head?: string; branch?: string }> {
  const { checkout } = repository;
  const lost = await lostCheckout(repository, worktree.path);
  if (lost && !lost.branch) return { head: lost.head };
  const branch = lost?.branch ?? worktree.branch;
  const head = await resolve(checkout, `refs/heads/${branch}`);
  if (head) return { head, branch };
  const shelved = await resolve(checkout, `${shelfOf(worktree.branch)}^`);
  // Without a shelf the task has nothing to come back to, and a branch that once had this name may be another's.
  const renamed = shelved && (await renamedTo(checkout, branch));
  return renamed ? { head: await resolve(checkout, `refs/heads/${renamed}`), branch: renamed } : { head: shelved };
}

/** A branch's reflog goes with it, and notes each of its old names. */
async function renamedTo(checkout: string, branch: string): Promise<string | undefined> {
  const search = ["--fixed-strings", `--grep-reflog=Branch: renamed refs/heads/${branch} to `, "--branches"];
  const entry = await git(checkout, ["log", "-g", "-1", "--no-show-signature", "--format=%gD", ...search]);
  return /^(?:refs\/heads\/)?(.+)@\{/.exec(entry)?.[1];
}

export async function workIn(path: string): Promise<Work> {
  const asked = ["HEAD", "HEAD^{tree}", "--path-format=absolute", "--git-path", "index", "--git-path", "MERGE_HEAD"];
  const [head = "", committed, index, mergeHead = ""] = await gitList(path, ["rev-parse", ...asked]);
  const tree = await snapshotTree(path, index);
  const parents = existsSync(mergeHead) ? [head, "MERGE_HEAD"] : [head];
  if (tree === committed && parents.length === 1) return { head, tree, commit: head };
  return { head, tree, commit: await internalCommit(path, { tree, parents, message: "Uncommitted work" }) };
}

interface Comparison extends Work {
  /** The base as this work sees it: see `baseFor`. */
  base: string;
  /** Where the work left its base. */
  from: string;
}

export async function compareWithBase(repository: Repository, worktree: Worktree): Promise<Comparison> {
  const { checkout } = repository;
  const [work, tip] = await Promise.all([findWork(repository, worktree), baseTip(checkout, worktree.base)]);
  if (!work) throw new GitError("failed", `The branch ${worktree.branch} and its worktree no longer exist.`);
  const base = await baseFor(checkout, tip, work.commit);
  const from = await git(checkout, ["merge-base", base, work.commit], { answers: [1] });
  if (!from) throw new GitError("noBase", `${worktree.branch} shares no history with its base, ${worktree.base}.`);
  return { ...work, base, from };
}
