import { commitMessage, isUnlanded } from "../../model/changes";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { baseFor, meaningOf, trackRemoteBranch } from "../base";
import { mergeCommits, userCommit } from "../commits";
import { GitError, nameFiles } from "../errors";
import { gitList, isAncestor, resolve, treeOf } from "../git";
import { commitLeftovers } from "../leftovers";
import { isOwnWorktree, type Repository } from "../repository";
import { findWork } from "../work";

interface Base {
  base: string;
  tip: string;
  /** The names of all local branches. */
  branches: string[];
}

/** The base of a new worktree: the one that is asked for, or else whatever the user's checkout is on. */
export async function chooseBase(repository: Repository, asked: string): Promise<Base> {
  const { checkout } = repository;
  const format = "--format=%(HEAD)%09%(objectname)%09%(refname:lstrip=2)";
  const rows = (await gitList(checkout, ["for-each-ref", format, "refs/heads"])).map((line) => line.split("\t"));
  const [, tip, base] = rows.find(([mark, , name]) => (asked ? name === asked : mark === "*")) ?? [];
  const branches = rows.flatMap(([, , name]) => name ?? []);
  if (base && tip) return { base, tip, branches };

  const head = await resolve(checkout, "HEAD");
  if (head && !asked) return { base: head, tip: head, branches };
  if (head || (asked && branches.length > 0)) return { ...(await otherBase(repository, asked)), branches };
  throw new GitError("noCommit", "The repository has no commit yet. Make the first one, or turn worktrees off.");
}

/** For a name that is not exactly a local branch's. */
async function otherBase(repository: Repository, asked: string): Promise<Omit<Base, "branches">> {
  const { tip, branch, remote } = await meaningOf(repository.checkout, asked);
  if (!branch || !remote) return { base: branch ?? tip, tip };
  const local = await trackRemoteBranch(repository, branch, remote);
  // Against a local branch that is behind, the remote's newer commits would show as the task's work.
  return { base: (await isAncestor(repository.checkout, tip, local)) ? branch : remote, tip };
}

/** A commit that holds `tip` and the work of each dependency, landed or not. */
export async function withDependencies(
  repository: Repository,
  tip: string,
  dependencies: Task[],
  settings: Settings,
): Promise<string> {
  const { checkout } = repository;
  let start = tip;
  for (const dependency of dependencies) {
    const work = await committedWork(repository, dependency, settings);
    if (!work) continue;
    const known = await baseFor(checkout, start, work);
    if (await isAncestor(checkout, work, known)) continue;
    const { tree, conflicts } = await mergeCommits(checkout, known, work);
    // It was merged on the forge, and the base has gone on to change the same lines.
    if (conflicts.length > 0 && dependency.landed && !isUnlanded(dependency)) continue;
    if (conflicts.length > 0) {
      const { identifier } = dependency;
      const problem = `The work of ${identifier} conflicts with the base or another dependency in ${nameFiles(conflicts)}`;
      throw new GitError("failed", `${problem}. Land ${identifier} first.`);
    }
    if (tree === (await treeOf(checkout, start))) continue;
    const merge = { tree, parents: [start, work], message: `Merge the work of ${dependency.identifier}` };
    start = (await isAncestor(checkout, start, work)) ? work : await userCommit(checkout, merge);
  }
  return start;
}

/** The two branches must share real commits, or the second to land would conflict with the first. */
async function committedWork(repository: Repository, task: Task, settings: Settings): Promise<string | undefined> {
  const { worktree } = task;
  if (!worktree) return undefined;
  const { path, base } = worktree;
  if (path && task.archived && (await isOwnWorktree(repository, path))) {
    // If a git hook refuses, the files still reach the dependant, and the hook has its say again at the landing.
    await commitLeftovers({ path, base, message: commitMessage(task, settings.land) }).catch(() => {});
  }
  return (await findWork(repository, worktree))?.commit;
}
