import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Settings } from "../../model/settings";
import { linkTarget } from "../dot-git";
import { git } from "../git";
import { exclusively, isOwnWorktree, ownName, type Repository, worktreeRoot } from "../repository";

/**
 * Renaming or moving the project breaks the links between a repository and its worktrees. This mends those of the
 * worktree that was at `path`, whether it stayed there or came along, and resolves with where it is.
 */
export async function relink(repository: Repository, path: string, settings: Settings): Promise<string | undefined> {
  for (const candidate of [path, join(worktreeRoot(repository, settings), basename(path))]) {
    // With `worktree.useRelativePaths`, the links of one that came along still hold.
    if (await isOwnWorktree(repository, candidate)) return candidate;
    const link = await readFile(join(candidate, ".git"), "utf8").catch(() => "");
    const record = linkTarget(candidate, link);
    const isOurs = ownName.test(basename(record)) && existsSync(join(repository.common, "worktrees", basename(record)));
    // If the link still leads somewhere, this repository is a copy and the worktree is the original's.
    if (!isOurs || existsSync(record)) continue;
    await exclusively(repository, () => git(repository.checkout, ["worktree", "repair", candidate]));
    return candidate;
  }
  return undefined;
}
