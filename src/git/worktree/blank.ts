import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, realpath, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Settings } from "../../model/settings";
import { GitError } from "../errors";
import { git, withoutHooks } from "../git";
import { exclusively, isOwnWorktree, type Repository, worktreeRoot } from "../repository";
import { shareFilterKeys } from "./filter-keys";
import { erase } from "./folders";

/** Creates the folder that holds the worktrees, and resolves with its real path, which is how git will name it. */
export async function ensureRoot(repository: Repository, settings: Settings): Promise<string> {
  const root = worktreeRoot(repository, settings);
  await mkdir(root, { recursive: true }).catch(({ code }: NodeJS.ErrnoException) => {
    const ways = "Set jidoka.worktree.root to another folder, or turn worktrees off.";
    throw new GitError("failed", `The folder for worktrees, ${root}, cannot be created (${code}). ${ways}`);
  });
  if ((await readdir(root)).length === 0) {
    const inside = await git(root, ["rev-parse", "--is-inside-work-tree"], { answers: [128] });
    if (inside === "true") await writeFile(join(root, ".gitignore"), "*\n");
  }
  return realpath(root);
}

/**
 * A worktree with the files of `commit`, no branch and a temporary name. Every task's worktree starts as one, so a
 * checkout that fails leaves no branch behind, and several can be filled at once.
 */
export async function addBlank(repository: Repository, root: string, commit: string): Promise<string> {
  const path = join(root, blankName());
  const add = ["worktree", "add", "--no-checkout", "--detach", path, commit];
  await exclusively(repository, () => git(repository.checkout, add));
  try {
    await shareFilterKeys(repository, path);
    await git(path, ["reset", "--hard", "--no-recurse-submodules"], { config: [withoutHooks] });
    return path;
  } catch (error) {
    await discard(repository, path);
    throw error;
  }
}

export function blankName(): string {
  return `jidoka-${randomBytes(6).toString("hex")}`;
}

/** The name of a worktree's folder while its files are deleted. */
export const trashName = /^\.deleted-jidoka-[0-9a-f]{12}$/;

/** Deletes a worktree with all that is in it, or only git's record of it if the folder is gone. */
export async function discard(repository: Repository, path: string): Promise<void> {
  if (existsSync(path) && !(await isOwnWorktree(repository, path))) {
    throw new GitError("failed", `${path} is not a worktree that Jidoka made, so it stays.`);
  }
  await discardBeside(repository, path, path);
}

/**
 * The folder first gets another name, next to `neighbour`. So a kill leaves the worktree whole or gone, never half
 * deleted, and no other git command waits while its packages are deleted.
 */
export async function discardBeside(repository: Repository, path: string, neighbour: string): Promise<void> {
  const trash = join(dirname(neighbour), `.deleted-${blankName()}`);
  await exclusively(repository, async () => {
    if (existsSync(path)) await rename(path, trash);
    // A worktree may have been locked against `git worktree prune`, which takes the second `--force`.
    await git(repository.checkout, ["worktree", "remove", "--force", "--force", path], { answers: [128] });
  });
  // What cannot be deleted, such as the files that a container made as root, is left for Clean Up to show.
  await erase(trash).catch(() => {});
}
