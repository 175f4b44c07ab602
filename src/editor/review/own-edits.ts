import { lstatSync } from "node:fs";
import { join } from "node:path";
import { findTask } from "../../model/board";
import type { Project } from "../project";

/** For each worktree, the files that the person wrote, and how each was left. */
const written = new Map<string, Map<string, string>>();

/**
 * Counts files that the person has just written as seen. That takes only if nothing else is new, so the files that they
 * wrote before are named again, unless something has touched them since.
 */
export async function noteOwnEdits({ runtime }: Project, task: string, files: string[]): Promise<void> {
  const worktree = findTask(runtime.board, task)?.worktree?.path;
  if (!worktree) return;
  const stamps = written.get(worktree) ?? new Map<string, string>();
  written.set(worktree, stamps);
  for (const [file, stamp] of stamps) if (stampOf(join(worktree, file)) !== stamp) stamps.delete(file);
  for (const file of files) stamps.set(file, stampOf(join(worktree, file)));
  await runtime.operations.refreshChanges({ task, edited: [...stamps.keys()] });
}

/** It does not wait, so that a verdict which follows a save cannot overtake it. */
function stampOf(path: string): string {
  const stats = lstatSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.size} ${stats.ctimeNs}` : "deleted";
}
