import { nameFiles } from "../../git/errors";
import { isOwnWorktree, openRepository } from "../../git/repository";
import { findIgnored } from "../../git/worktree/ignored";
import type { Core } from "../core";

/** The ignored files and folders of a worktree that are too large to be saved with its work. */
export async function largeFilesIn(core: Core, path: string | undefined): Promise<string[]> {
  try {
    const repository = await openRepository(core.folder);
    return path && (await isOwnWorktree(repository, path)) ? (await findIgnored(repository, path)).large : [];
  } catch {
    // Of a worktree that git cannot read, every file is saved.
    return [];
  }
}

/** Call it before the worktree is removed. */
export async function nameLargeFiles(core: Core, path: string | undefined): Promise<void> {
  const large = path ? await largeFilesIn(core, path) : [];
  if (large.length === 0) return;
  core.ports.host.log(`Too large to save from ${path}: ${large.join(", ")}`);
  core.notices.emit({ kind: "info", text: `Too large to save, and deleted with ${path}: ${nameFiles(large)}.` });
}
