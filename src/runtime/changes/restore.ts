import { workRestored } from "../../engine/changes/worktree";
import { reviveTask } from "../../engine/tasks/revive";
import { resolve } from "../../git/git";
import { openRepository } from "../../git/repository";
import { listSavedWork, type SavedWork } from "../../git/saved-work";
import { restoreWork } from "../../git/worktree/restore";
import type { SavedWorkEntry } from "../../model/change-operations";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Core } from "../core";
import { suspendAndWait } from "../sessions";
import { directoryOf, measure } from "../worktrees";
import { workplaceOf } from "./update";

/** By its UUID: another board in the same repository has a W1 too. */
function ownerOf(core: Core, { uuid }: SavedWork): Task | undefined {
  return core.state.board.tasks.find((task) => task.uuid === uuid);
}

export async function listSaved(core: Core): Promise<SavedWorkEntry[]> {
  core.requireControl("Looking at saved work");
  return (await listSavedWork(await openRepository(core.folder))).map((saved) => {
    const owner = ownerOf(core, saved);
    const { identifier, title } = owner ?? saved;
    return { ref: saved.ref, savedAt: saved.savedAt, identifier, title, deleted: !owner };
  });
}

/** Puts saved work into its task's worktree, or a new card's. The ref stays. Resolves with that task. */
export async function restore(core: Core, ref: string): Promise<string> {
  core.requireControl("Restoring work");
  const repository = await openRepository(core.folder);
  const saved = (await listSavedWork(repository)).find((candidate) => candidate.ref === ref);
  if (!saved) throw new Refusal(`No work is saved as ${ref}.`, "missing");
  const owner = ownerOf(core, saved);
  if (!core.settings.worktree.enabled && !owner?.worktree?.path) {
    throw new Refusal(`Saved work comes back in a worktree, and those are turned off. The files are in git as ${ref}.`);
  }
  if (owner?.checking || owner?.landing)
    throw new Refusal(`${owner.identifier} is being checked or landed.`, "conflict");

  const baseBranch = (await resolve(repository.checkout, `refs/heads/${saved.base}`)) ? saved.base : "";
  const task = owner?.identifier ?? (await core.state.command(reviveTask, { title: saved.title, baseBranch }));
  await core.jobs.start({ id: `restore ${task}`, task }, async (signal) => {
    await suspendAndWait(core, task, signal);
    if (!core.task(task).worktree) await directoryOf(core, task, signal);
    const { path } = await workplaceOf(core, task, signal);
    const replaced = await core.lanes.run(`worktree ${task}`, () =>
      restoreWork(repository, core.task(task), path, saved.commit),
    );
    await core.state.record(workRestored, { task, ref, replaced });
    await measure(core, task);
  });
  return task;
}
