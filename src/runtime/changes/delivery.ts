import { callOffDelivery, deliver, wouldLeaveWork } from "../../engine/changes/delivery";
import { changedSinceApproval } from "../../engine/changes/landing";
import { isBusy } from "../../engine/sessions/messages";
import { Step } from "../../engine/step";
import type { MoveResult, OperationArgument } from "../../model/operations";
import { findColumn } from "../../model/workflow";
import type { Core } from "../core";
import { outcomeOf } from "../moves";
import { measure } from "../worktrees";

export async function deliverTask(
  core: Core,
  order: OperationArgument<"deliverTask">,
  signal?: AbortSignal,
): Promise<MoveResult> {
  core.requireControl("Delivering work");
  const { identifier: task } = core.task(order.task);
  // The approval that comes with the move names the files as they are now.
  await lookAgain(core, task);
  signal?.throwIfAborted();
  const ticket = await core.state.command(deliver, order);
  const callOff = (): void => {
    if ("check" in ticket) core.detach(core.state.record(callOffDelivery, { task, job: ticket.check }));
  };
  signal?.addEventListener("abort", callOff);
  const { moved, reason } = await outcomeOf(core, ticket).finally(() => signal?.removeEventListener("abort", callOff));
  if (moved) return { moved };
  signal?.throwIfAborted();
  return { moved, reason };
}

export async function leavesWork(core: Core, move: OperationArgument<"wouldLeaveWork">): Promise<boolean> {
  const isToDone = findColumn(core.config.workflow.columns, move.column)?.role === "done";
  // Without control there is no looking at a worktree, and no delivering either.
  if (!isToDone || !core.state.status.owned || !core.ports.host.isTrusted()) return false;
  await lookAgain(core, core.task(move.task).identifier);
  return wouldLeaveWork(new Step(core.state.board, core.world), move);
}

/**
 * The gates of a delivery must see the files that it delivers, so they wait for the agent's turn to end. Resolves with
 * the objection, if there is one by then.
 */
export async function awaitFinishedWork(core: Core, task: string, signal: AbortSignal): Promise<string | undefined> {
  if (!isBusy(core.task(task))) return undefined;
  await core.state.until(() => !isBusy(core.task(task)), signal).catch(() => {});
  if (signal.aborted) return undefined;
  await lookAgain(core, task);
  return changedSinceApproval(core.task(task));
}

/** A worktree that is broken says so when it is landed or checked. */
async function lookAgain(core: Core, task: string): Promise<void> {
  await measure(core, task).catch((error) => core.report(error));
}
