import { cp, readdir } from "node:fs/promises";
import { join } from "node:path";
import { git } from "../git";
import type { Repository } from "../repository";

/** What is git's own, and the stores of large files, whose tools find them from any worktree. */
const notKeys = /^(\w*HEAD|annex|config|hooks|index|info|lfs|logs|modules|objects|refs|reftable|worktrees)$/;

/**
 * An encrypting filter such as git-crypt looks for its key in the git folder, and each worktree has its own. This copies
 * in whatever a filter's name or commands mention. With a link, locking the worktree would delete the user's key.
 */
export async function shareFilterKeys({ checkout, common }: Repository, path: string): Promise<void> {
  const filters = await git(checkout, ["config", "--get-regexp", "^filter\\."], { answers: [1] });
  if (!filters) return;
  const words = new Set([...filters.split(/[^\w.-]+/), ...filters.split(/[^\w-]+/)]);
  const gitFolderOf = (folder: string): Promise<string> => git(folder, ["rev-parse", "--absolute-git-dir"]);
  const [users, own] = await Promise.all([gitFolderOf(checkout), gitFolderOf(path)]);
  for (const folder of new Set([users, common])) {
    for (const name of (await readdir(folder)).filter((entry) => words.has(entry) && !notKeys.test(entry))) {
      await cp(join(folder, name), join(own, name), { recursive: true, dereference: true, force: false });
    }
  }
}
