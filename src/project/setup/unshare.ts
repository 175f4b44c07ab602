import { constants } from "node:fs";
import { copyFile, rename, rm, utimes } from "node:fs/promises";
import { walk } from "./walk";

/**
 * Gives every file under `paths` a content of its own. pnpm, uv and bun install hard links into one store, through which
 * an edit in one worktree would reach every other, and the user's checkout.
 */
export function unshare(paths: string[]): Promise<void> {
  return walk(paths, async (path, stats) => {
    if (!stats.isFile() || stats.nlink === 1) return;
    const copy = `${path}.jidoka-copy`;
    try {
      await copyFile(path, copy, constants.COPYFILE_FICLONE);
      await utimes(copy, stats.atime, stats.mtime);
      await rename(copy, path);
    } catch (error) {
      await rm(copy, { force: true });
      throw error;
    }
  });
}
