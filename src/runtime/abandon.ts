import { returnRejected } from "../engine/claims/verdict";
import { discardingFailed, removeTask } from "../engine/tasks/remove";
import { openRepository } from "../git/repository";
import { type SavedCard, saveCard } from "../git/saved-cards";
import { listSavedWork } from "../git/saved-work";
import type { Task } from "../model/task";
import { readAttachment } from "./attachments";
import { nameLargeFiles } from "./changes/large-files";
import type { Core } from "./core";
import { keepDeletedCard } from "./deleted-cards";
import { removeWorktree } from "./worktrees";

/**
 * Saves and removes the work of a task that was halted to be deleted or rejected. The card goes last, so that a
 * worktree whose work could not be saved still has one.
 */
export async function abandon(core: Core, task: string): Promise<void> {
  const { worktree, savedWork } = core.task(task);
  const saved = await discardWork(core, task).catch(async (error) => {
    await core.state.record(discardingFailed, { task });
    throw error;
  });
  const isDeleted = core.task(task).discarding === "deleted";
  const mayHaveWork = Boolean(worktree || saved || savedWork.length > 0) && core.ports.host.isTrusted();
  if (isDeleted) await keepCard(core, core.task(task), mayHaveWork).catch((error) => core.report(error));
  await core.state.record(isDeleted ? removeTask : returnRejected, { task });
  if (isDeleted && saved) {
    core.notices.emit({ kind: "info", text: `${task} is deleted. "Restore Saved Work" brings back its changes.` });
  }
}

/** A card that has saved work is kept beside it, so that the two come back together. */
async function keepCard({ folder }: Core, task: Task, mayHaveWork: boolean): Promise<void> {
  const card: SavedCard = { task, folder, images: [] };
  for (const { name, file } of task.attachments) {
    const data = await readAttachment(folder, file).catch(() => undefined);
    if (data) card.images.push({ name, data });
  }
  const repository = mayHaveWork && (await openRepository(folder).catch(() => undefined));
  const hasWork = repository && (await listSavedWork(repository)).some(({ uuid }) => uuid === task.uuid);
  await (hasWork ? saveCard(repository, card) : keepDeletedCard(card));
}

/** Resolves with the ref that the work is saved under. */
async function discardWork(core: Core, task: string): Promise<string | undefined> {
  const othersEnded = core.jobs.cancelAll(task);
  return core.jobs.start({ id: `discard ${task}`, task }, async (signal) => {
    await othersEnded;
    await core.state.until(() => !core.task(task).session?.process, signal);
    await nameLargeFiles(core, core.task(task).worktree?.path);
    return removeWorktree(core, task, { deleteBranch: true }, signal);
  });
}
