import { conflictAdvice } from "../../engine/changes/advice";
import { baseCleared } from "../../engine/changes/worktree";
import { sendToAgent } from "../../engine/sessions/actions";
import { updateFromBase } from "../../git/landing/update";
import { openRepository } from "../../git/repository";
import { chooseBase } from "../../git/worktree/start-point";
import { commitMessage } from "../../model/changes";
import type { Workplace } from "../../model/landing";
import { Refusal } from "../../model/refusal";
import type { Core } from "../core";
import { directoryOf, measure } from "../worktrees";

/** The task's worktree, made again from its branch if it is gone. */
export async function workplaceOf(core: Core, identifier: string, signal: AbortSignal): Promise<Workplace> {
  if (core.task(identifier).worktree) await directoryOf(core, identifier, signal);
  await returnToDefaultBase(core, identifier);
  const task = core.task(identifier);
  if (!task.worktree?.path) throw new Refusal(`${task.identifier} has no worktree.`, "missing");
  const { path, base } = task.worktree;
  return { path, base, signal, message: commitMessage(task, core.settings.land) };
}

/** A card whose base branch was cleared gets the base that a new card would. */
export async function returnToDefaultBase(core: Core, task: string): Promise<void> {
  const { baseBranch, worktree } = core.task(task);
  if (baseBranch || !worktree?.asked || !core.ports.host.isTrusted()) return;
  const { base } = await chooseBase(await openRepository(core.folder), core.settings.worktree.baseBranch.trim());
  await core.state.record(baseCleared, { task, base });
  await measure(core, task);
}

/** "Update from Base". Resolves with the files that are left in conflict. */
export function update(core: Core, identifier: string): Promise<string[]> {
  core.requireControl("Updating a worktree");
  const { identifier: task, landing, checking, session } = core.task(identifier);
  if (checking || (landing && landing !== "fixing")) {
    throw new Refusal(`${task} is being checked or landed. Update it once that is over.`, "conflict");
  }
  if (session?.state === "working" || session?.state === "waiting") {
    throw new Refusal(`${task}'s agent is in the middle of a turn. Let it finish, or suspend it.`, "conflict");
  }
  return core.jobs.start({ id: `update ${task}`, task }, (signal) =>
    core.lanes.run(`landing ${task}`, async () => {
      const conflicts = await updateFromBase(await workplaceOf(core, task, signal));
      await measure(core, task);
      // The base may have brought another lock file.
      if (conflicts.length === 0) await directoryOf(core, task, signal);
      return conflicts;
    }),
  );
}

export async function sendConflicts(core: Core, task: string): Promise<void> {
  const conflicts = await update(core, task);
  const { identifier, worktree } = core.task(task);
  if (conflicts.length === 0 || !worktree) throw new Refusal(`${identifier} is up to date now, and has no conflict.`);
  await core.state.command(sendToAgent, { task, text: conflictAdvice(worktree.base, conflicts) });
}
