import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join, resolve as resolvePath } from "node:path";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { git, gitList, withoutHooks } from "../git";
import { exclusively, type Repository } from "../repository";
import { updateSubmodules } from "../submodules";
import { runWithHooks } from "../user-hooks";
import { addBlank, discard, ensureRoot } from "./blank";
import { copyGeneratedHooks } from "./generated-hooks";
import { copyIncluded } from "./include";
import { branchName, firstFree, slugOf } from "./names";
import { inspectSpare, sparePath } from "./spare";

export interface Place {
  branch: string;
  path: string;
  cwd: string;
}

interface Order {
  task: Task;
  settings: Settings;
  commit: string;
  /** An existing branch, at `commit`. Without it the task gets a new one. */
  branch?: string;
  /** The names of all local branches, if they have just been listed. */
  branches?: string[];
}

/** Makes a worktree that is as `git worktree add` would leave it, with its submodules and included files. */
export async function createWorktree(repository: Repository, order: Order): Promise<Place> {
  const root = await ensureRoot(repository, order.settings);
  const { path, at } = (await takeSpare(repository, root, order)) ?? (await takeBlank(repository, root, order));
  let branch: string | undefined;
  try {
    branch = await exclusively(repository, () => attachBranch(path, at, order));
    const cwd = resolvePath(path, repository.prefix);
    // The workspace folder may hold no tracked file yet.
    await mkdir(cwd, { recursive: true });
    await furnish(repository, path, order);
    return { branch, path, cwd };
  } catch (error) {
    await discard(repository, path);
    if (branch && !order.branch) await git(repository.checkout, ["update-ref", "-d", `refs/heads/${branch}`]);
    throw error;
  }
}

interface Taken {
  path: string;
  at: string;
}

function takeSpare(repository: Repository, root: string, { task, settings }: Order): Promise<Taken | undefined> {
  return exclusively(repository, async () => {
    const at = settings.worktree.keepSpare && (await inspectSpare(repository, root));
    return at ? { path: await rename(repository, sparePath(root), root, task), at } : undefined;
    // Another window may take it at the same moment, and a fresh checkout serves as well.
  }).catch(() => undefined);
}

async function takeBlank(repository: Repository, root: string, { task, commit }: Order): Promise<Taken> {
  const blank = await addBlank(repository, root, commit);
  return { path: await exclusively(repository, () => rename(repository, blank, root, task)), at: commit };
}

async function rename(repository: Repository, from: string, root: string, task: Task): Promise<string> {
  // Agents keep their conversations by folder, so a task that had a worktree here gets the same one again.
  const had = task.worktree?.path;
  const wanted = had && resolvePath(had, "..") === root ? had : join(root, slugOf(task));
  const path = firstFree(wanted, existsSync);
  // `--force` takes over the name of a worktree whose folder was deleted by hand.
  await git(repository.checkout, ["worktree", "move", "--force", from, path]);
  return path;
}

async function attachBranch(path: string, at: string, order: Order): Promise<string> {
  const { task, settings, commit, branch, branches } = order;
  const options = { config: [withoutHooks, "submodule.recurse=false"] };
  if (branch) {
    await git(path, ["switch", "--no-guess", "--end-of-options", branch], options);
    return branch;
  }
  const taken = branches ?? (await gitList(path, ["for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads"]));
  const name = branchName(settings.worktree.branchPrefix, slugOf(task), taken);
  // Without a start point git skips looking at every file.
  await git(path, ["switch", "--create", name, ...(at === commit ? [] : [commit])], options);
  return name;
}

export async function furnish(
  repository: Repository,
  path: string,
  { settings, commit }: Pick<Order, "settings" | "commit">,
): Promise<void> {
  await updateSubmodules(path);
  await copyIncluded(repository, path, settings.worktree.copyFiles);
  await copyGeneratedHooks(repository, path);
  if (!existsSync(join(repository.hooks, "post-checkout"))) return;
  // Hooks tell a new worktree from a switch of branches by the null id.
  const hook = ["hook", "run", "--ignore-missing", "post-checkout", "--", "0".repeat(commit.length), commit, "1"];
  await runWithHooks(path, hook, { config: [`core.hooksPath=${repository.hooks}`] });
}
