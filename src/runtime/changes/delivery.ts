import { ownGateAdvice } from "../../engine/changes/advice";
import { callOffDelivery, deliver, wouldLeaveWork } from "../../engine/changes/delivery";
import { landingFailed } from "../../engine/changes/landing-failure";
import type { Move } from "../../engine/moves/move";
import { runReport } from "../../engine/prompts/feedback";
import { describeRun, type FinishedRun } from "../../engine/runs";
import { isBusy } from "../../engine/sessions/messages";
import { Step } from "../../engine/step";
import type { MoveResult, OperationArgument } from "../../model/operations";
import { messageOf } from "../../model/refusal";
import { findColumn } from "../../model/workflow";
import type { Core } from "../core";
import { outcomeOf } from "../moves";
import { measure } from "../worktrees";
import { hasUnapprovedChanges, refuseIfStale, refuseIfUnapproved } from "./approval";

export async function deliverTask(
  core: Core,
  order: OperationArgument<"deliverTask">,
  signal?: AbortSignal,
): Promise<MoveResult> {
  core.requireControl("Delivering work");
  const { identifier: task } = core.task(order.task);
  // The approval that comes with the move names the files as they are now.
  await refuseIfStale(core, task);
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
  // A plan is neither asked about nor released while the card is being checked, so that turn would never end.
  const hasPlan = (): boolean => {
    const { plan, session } = core.task(task);
    return plan?.status === "proposed" || session?.request?.kind === "plan";
  };
  await core.state.until(() => !isBusy(core.task(task)) || hasPlan(), signal).catch(() => {});
  if (signal.aborted) return undefined;
  if (hasPlan()) return "its plan is waiting for your answer";
  await lookAgain(core, task);
  return refuseIfUnapproved(core, task).then(() => undefined, messageOf);
}

/** `after_doing` gets the agent its rounds wherever a landing meets it: on the way out of the work, as in the landing. */
export async function offerRound(core: Core, move: Move, failure: FinishedRun, signal: AbortSignal): Promise<void> {
  const { source, hook, outcome, needsSetUp, id } = failure;
  if (source !== "after_doing" || !hook || hook.type === "land" || outcome === "cancelled" || needsSetUp) return;
  if (failure.needsCheckout) return;
  const advice = ownGateAdvice(runReport(failure, await core.outputs.read(id)));
  const { task, column: to } = move;
  const hasChanged = await hasUnapprovedChanges(core, task);
  const setback = {
    task,
    as: "gate",
    to,
    outcome: "failed",
    reason: describeRun(failure),
    advice,
    hasChanged,
  } as const;
  if (!signal.aborted) await core.state.record(landingFailed, setback);
}

/** A worktree that is broken says so when it is landed or checked. */
async function lookAgain(core: Core, task: string): Promise<void> {
  await measure(core, task).catch((error) => core.report(error));
}
