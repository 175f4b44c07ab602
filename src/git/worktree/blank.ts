import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, realpath, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Settings } from "../../model/settings";
import { GitError } from "../errors";
import { git, withoutHooks } from "../git";
import { exclusively, type Repository, worktreeRoot } from "../repository";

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

/** Deletes a worktree with all that is in it, or only git's record of it if the folder is gone. */
export async function discard(repository: Repository, path: string): Promise<void> {
  // A task's worktree may have been locked against `git worktree prune`, which takes the second `--force`.
  const remove = ["worktree", "remove", "--force", "--force", path];
  await exclusively(repository, () => git(repository.checkout, remove, { answers: existsSync(path) ? [] : [128] }));
}
