import { workRestored } from "../../engine/changes/worktree";
import { reviveTask } from "../../engine/tasks/revive";
import { GitError } from "../../git/errors";
import { resolve } from "../../git/git";
import { openRepository, type Repository } from "../../git/repository";
import { readCard } from "../../git/saved-cards";
import { listSavedWork, type SavedWork } from "../../git/saved-work";
import { restoreWork } from "../../git/worktree/restore";
import type { SavedWorkEntry } from "../../model/change-operations";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { withAttachments } from "../attachments";
import type { Core } from "../core";
import { deletedCards, forgetDeletedCard, readDeletedCard } from "../deleted-cards";
import { suspendAndWait } from "../sessions";
import { directoryOf, measure } from "../worktrees";
import { workplaceOf } from "./update";

const cardPrefix = "card:";

/** By its UUID: another board in the same repository has a W1 too. */
function ownerOf(core: Core, { uuid }: { uuid: string }): Task | undefined {
  return core.state.board.tasks.find((task) => task.uuid === uuid);
}

/** Saved work and then the cards that had none, each newest first. */
export async function listSaved(core: Core): Promise<SavedWorkEntry[]> {
  core.requireControl("Looking at saved work");
  const entries = (await savedWorkIn(core.folder)).map((saved): SavedWorkEntry => {
    const owner = ownerOf(core, saved);
    const { identifier, title } = owner ?? saved;
    const { ref, savedAt, inner } = saved;
    return { ref, savedAt, identifier, title, deleted: !owner, ...(inner && { inner }) };
  });
  for await (const { task, deletedAt: savedAt } of deletedCards(core.folder)) {
    const { uuid, identifier, title } = task;
    if (!ownerOf(core, task)) entries.push({ ref: cardPrefix + uuid, savedAt, identifier, title, deleted: true });
  }
  return entries;
}

/** A board needs no repository, and its deleted cards come back all the same. */
function savedWorkIn(folder: string): Promise<SavedWork[]> {
  return openRepository(folder).then(listSavedWork, (error) => {
    if (error instanceof GitError && ["noRepository", "notInstalled"].includes(error.code)) return [];
    throw error;
  });
}

/** Puts saved work into its task's worktree, or a new card's. The ref stays. Resolves with that task. */
export async function restore(core: Core, ref: string): Promise<string> {
  core.requireControl("Restoring work");
  if (ref.startsWith(cardPrefix)) return restoreCard(core, ref.slice(cardPrefix.length));
  const repository = await openRepository(core.folder);
  const saved = (await listSavedWork(repository)).find((candidate) => candidate.ref === ref);
  if (!saved) throw new Refusal(`No work is saved as ${ref}.`, "missing");
  const owner = ownerOf(core, saved);
  if (!core.settings.worktree.enabled && !owner?.worktree?.path) {
    throw new Refusal(`Saved work comes back in a worktree, and those are turned off. The files are in git as ${ref}.`);
  }
  if (owner?.checking || owner?.landing)
    throw new Refusal(`${owner.identifier} is being checked or landed.`, "conflict");

  const task = owner?.identifier ?? (await revive(core, repository, saved));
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

async function revive(core: Core, repository: Repository, { uuid, title, base }: SavedWork): Promise<string> {
  const baseBranch = (await resolve(repository.checkout, `refs/heads/${base}`)) ? base : "";
  const card = await readCard(repository, uuid);
  const was = card && (card.folder === core.folder ? card.task : { ...card.task, dependencies: [], parent: "" });
  return withAttachments(core.folder, card?.images ?? [], (attachments) =>
    core.state.command(reviveTask, { title, baseBranch, was, attachments }),
  );
}

/** Once it is on the board again, the copy goes. */
function restoreCard(core: Core, uuid: string): Promise<string> {
  return core.lanes.run(`restore ${uuid}`, async () => {
    const card = await readDeletedCard(core.folder, uuid);
    if (!card || ownerOf(core, card.task)) throw new Refusal(`No card is kept as ${cardPrefix}${uuid}.`, "missing");
    const { title, baseBranch } = card.task;
    const task = await withAttachments(core.folder, card.images, (attachments) =>
      core.state.command(reviveTask, { title, baseBranch, was: card.task, attachments }),
    );
    await forgetDeletedCard(core.folder, uuid);
    return task;
  });
}
