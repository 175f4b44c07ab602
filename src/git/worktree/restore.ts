import type { Task } from "../../model/task";
import { git, withoutHooks } from "../git";
import type { Repository } from "../repository";
import { unpack } from "../saved-work";
import { saveWorktree } from "./save";

/** Replaces what is in a task's worktree with saved work. Resolves with the ref that the replaced work went to. */
export async function restoreWork(
  repository: Repository,
  task: Task,
  path: string,
  saved: string,
): Promise<string | undefined> {
  const replaced = await saveWorktree(repository, task, path);
  const options = { config: [withoutHooks], answers: [1, 128] };
  // Once they are in the index, untracked files go with the reset. They are in `replaced`.
  await git(path, ["add", "--all", "--ignore-errors"], options);
  await git(path, ["rebase", "--abort"], options);
  await unpack(repository, path, saved);
  return replaced;
}
