import { constants } from "node:fs";
import { cp, lstat } from "node:fs/promises";
import { basename, join } from "node:path";
import { openRepository } from "../../git/repository";
import { addCopyOf } from "../../git/worktree/trial";
import type { Settings } from "../../model/settings";
import type { FreshCopy } from "../../runtime/project/port";
import { findMentions, relocate } from "./relocate";
import { holdsPackages } from "./state";

export async function addFreshCopy(
  folder: string,
  work: { path: string; tree: string },
  settings: Settings,
): Promise<FreshCopy> {
  const copy = await addCopyOf(await openRepository(folder), work, settings);
  return { ...copy, bringIn: (standIns, signal) => bringIn(work.path, copy.path, standIns, signal) };
}

/** Copies, since through a link a gate would change the agent's files, and a workspace's packages would lead back there. */
async function bringIn(from: string, to: string, entries: string[], signal: AbortSignal): Promise<void> {
  const folders: string[] = [];
  for (const entry of entries) {
    const stats = await lstat(join(from, entry)).catch(() => undefined);
    if (!stats || stats.isSocket() || stats.isFIFO()) continue;
    if (stats.isDirectory() && holdsPackages(entry)) folders.push(entry);
    await cp(join(from, entry), join(to, entry), {
      recursive: true,
      verbatimSymlinks: true,
      mode: constants.COPYFILE_FICLONE,
      filter: () => !signal.aborted,
    });
    signal.throwIfAborted();
  }
  // Packages that cannot be told their new folder still work, since the worktree that they name is there.
  await relocate(to, { name: basename(from), mentions: await findMentions(from, folders).catch(() => []) });
}
