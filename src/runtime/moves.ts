import { lacksApproval } from "../engine/claims/review";
import type { EffectOf } from "../engine/effects";
import { lifecycleCheckpoint } from "../engine/moves/checkpoints";
import { explainMove } from "../engine/moves/explain";
import { checked, type MoveOutcome, type MoveTicket } from "../engine/moves/move";
import { isBusy } from "../engine/sessions/messages";
import { Step } from "../engine/step";
import { afterGoalEnded, moveTaskOrGoal } from "../engine/tasks/goals";
import { strideGates } from "../gates/stride";
import { findTask } from "../model/board";
import type { MoveResult, OperationArgument } from "../model/operations";
import { messageOf } from "../model/refusal";
import { findColumn, firstWithRole } from "../model/workflow";
import { coverFix, refuseIfStale } from "./changes/approval";
import { awaitFinishedWork, offerRound } from "./changes/delivery";
import { propose } from "./changes/propose";
import type { Core } from "./core";
import { runCheckpoints } from "./gates";
import { expectWorktree } from "./worktrees";

export async function moveByHand(core: Core, move: OperationArgument<"moveTask">): Promise<MoveResult> {
  expectWorktree(core, move);
  await countSlotsElsewhere(core);
  const objection = await objectionToApproval(core, move);
  if (objection) return { moved: false, reason: objection };
  const ticket = await core.state.command(moveTaskOrGoal, { ...move, by: "person" });
  const { moved, reason } = await outcomeOf(core, ticket);
  return moved ? { moved } : { moved, reason };
}

/** A person's move to Done approves a task that needs review, and an approval names the files that they saw. */
async function objectionToApproval(core: Core, move: { task: string; column: string }): Promise<string | undefined> {
  const task = findTask(core.state.board, move.task);
  const isToDone = findColumn(core.config.workflow.columns, move.column)?.role === "done";
  if (!task?.worktree || !isToDone || !lacksApproval(task) || !core.ports.host.isTrusted()) return undefined;
  return refuseIfStale(core, task.identifier).then(() => undefined, messageOf);
}

/** Call it as soon as the rule that gave the ticket has resolved. It resolves once the gates have decided. */
export async function outcomeOf(core: Core, ticket: MoveTicket): Promise<MoveOutcome> {
  if (!("check" in ticket)) return ticket;
  return (await core.checks.get(ticket.check)) ?? { moved: false, reason: "The move was cancelled." };
}

export function check(core: Core, { job, move, checkpoints }: EffectOf<"check">): Promise<MoveOutcome> {
  const { task } = move;
  const outcome = core.jobs
    .start({ id: job, task }, async (signal) => {
      if (!isBusy(core.task(task))) await coverFix(core, task);
      const objection = move.delivery && (await awaitFinishedWork(core, task, signal));
      if (objection) return core.state.record(checked, { job, move, objection });
      let failure = await runCheckpoints(core, { task, to: core.column(move.column), signal }, checkpoints);
      if (move.delivery === "pullRequest")
        failure ??= await propose(core, task, { kind: "gate", source: move.column }, signal);
      if (move.delivery === "land" && failure) await offerRound(core, move, failure, signal);
      return core.state.record(checked, { job, move, failure });
    })
    .finally(() => core.checks.delete(job));
  core.checks.set(job, outcome);
  return outcome;
}

/** `stride` is false when an outside agent has run that section itself. */
export function runAfterGoal(core: Core, { job, task }: { job: string; task: string }, stride = true): Promise<void> {
  return core.jobs.start({ id: job, task }, async (signal) => {
    const { workflow } = core.config;
    const to = firstWithRole(workflow, "done") ?? core.column(core.task(task).column);
    const checkpoint = lifecycleCheckpoint(workflow, "after_goal", stride);
    const failure = await runCheckpoints(core, { task, to, signal }, [checkpoint]);
    signal.throwIfAborted();
    await core.state.record(afterGoalEnded, { task, failure });
  });
}

export async function explain(core: Core, move: { task: string; column: string }): Promise<string[]> {
  const stride = await strideGates(core.folder, core.settings);
  core.takenElsewhere = await core.ports.slots.takenElsewhere();
  return explainMove(new Step(core.state.board, core.world), { ...move, stride });
}

/** Only a board that rejects overflow has to know, before a move, what other windows have taken. */
export async function countSlotsElsewhere(core: Core): Promise<void> {
  if (core.settings.agent.queueOverflow === "reject") core.takenElsewhere = await core.ports.slots.takenElsewhere();
}
