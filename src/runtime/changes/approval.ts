import { approvalExtended, approvalOutdated, approvedWork, workShown } from "../../engine/changes/approval";
import { nameFiles } from "../../git/errors";
import type { Snapshot } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Core } from "../core";
import { measure } from "../worktrees";

/** Looks at the worktree, so that an approval which follows names its files. Refuses if the diff showed others. */
export async function refuseIfStale(core: Core, task: string): Promise<void> {
  // A worktree that is broken says so when it is landed or checked.
  const work = await core.lanes.run(`seen ${task}`, () => measure(core, task)).catch((error) => core.report(error));
  const { shown } = core.task(task);
  const files = work && shown ? await core.ports.worktrees.unseenFiles(shown, work) : [];
  if (files.length === 0) return;
  await core.state.record(workShown, { task, work: undefined });
  throw new StaleReview(`${task} has changed since you opened its diff: ${nameFiles(files)}. Look again.`, "conflict");
}

export class StaleReview extends Refusal {}

/**
 * Refuses, and returns the card for review, unless the work is what was approved. `tree` is what a landing has committed
 * and is about to take, in place of the worktree's files.
 */
export async function refuseIfUnapproved(core: Core, task: string, tree?: string): Promise<void> {
  await coverFix(core, task);
  const files = await unapprovedFiles(core, task, tree);
  if (files.length === 0) return;
  await core.state.record(approvalOutdated, { task });
  const reason = `the work changed after it was approved: ${nameFiles(files)}. Review that, then land again`;
  throw new OutdatedApproval(reason, "conflict");
}

export class OutdatedApproval extends Refusal {}

/** Work that cannot be read counts as changed. */
export function hasUnapprovedChanges(core: Core, task: string): Promise<boolean> {
  return unapprovedFiles(core, task).then(
    (files) => files.length > 0,
    () => true,
  );
}

async function unapprovedFiles(core: Core, task: string, tree?: string): Promise<string[]> {
  const work = approvedWork(core.task(task)) && (await measure(core, task));
  const approved = approvedWork(core.task(task));
  return work && approved ? core.ports.worktrees.unseenFiles(approved, { ...work, tree: tree ?? work.tree }) : [];
}

/** Call it once the agent's round has ended: its fix needs no second approval. */
export async function coverFix(core: Core, task: string): Promise<void> {
  const approved = approvedWork(core.task(task));
  const work = approved && core.task(task).review?.awaitsFix && (await measure(core, task));
  if (work)
    await core.state.record(approvalExtended, {
      task,
      work,
      fixed: await core.ports.worktrees.unseenFiles(approved, work),
    });
}

type Seen = { shown?: boolean; edited?: string[] };

/** Counts the changes again. The person has been `shown` them all, or has `edited` these files themselves. */
export function refreshChanges(core: Core, task: string, seen: Seen): Promise<void> {
  // A verdict that follows a save waits in this lane, until the edit counts as seen.
  return core.lanes.run(`seen ${task}`, () => noteSeen(core, task, seen));
}

async function noteSeen(core: Core, task: string, seen: Seen): Promise<void> {
  const work = await measure(core, task);
  if (!work) return;
  const isOwnEdit = async (before: Partial<Snapshot> | undefined): Promise<boolean> =>
    !!before &&
    !!seen.edited &&
    (await core.ports.worktrees.unseenFiles(before, work)).every((file) => seen.edited?.includes(file));
  if (seen.shown || (await isOwnEdit(core.task(task).shown))) await core.state.record(workShown, { task, work });
  if (await isOwnEdit(approvedWork(core.task(task)))) await core.state.record(approvalExtended, { task, work });
}
