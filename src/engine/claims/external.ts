import { Refusal } from "../../model/refusal";
import type { CompletionReport, ReportedGate, Worker } from "../../model/review";
import { hasAgent, type Task } from "../../model/task";
import { firstWithRole, isActive } from "../../model/workflow";
import { note } from "../history";
import { objectionTo } from "../moves/admit";
import { commit } from "../moves/commit";
import { type MoveTicket, requestMove } from "../moves/move";
import { addRun } from "../runs";
import type { Step } from "../step";
import { afterGoalEnded, moveTaskOrGoal } from "../tasks/goals";
import { nextCandidate, obstacleTo } from "./candidates";
import { buildColumn, type Claimed, claim, claimLifetime, renewClaim, waitingColumn, whyNothing } from "./claim";
import { minutesSpent, reviewColumn } from "./completion";
import { carryOutVerdict } from "./verdict";

/** A reported result, with the id of the run that stands for it on the card. */
export type ReportedRun = ReportedGate & { id: string };
type Reporting = { task: string; reported: ReportedRun[] };

export function claimExternally(
  step: Step,
  event: Worker & { task?: string; capabilities: string[]; reported: ReportedRun[] },
): Claimed {
  const found = event.task === undefined ? nextCandidate(step.board, step.workflow, event) : step.find(event.task);
  if (!found) {
    throw new Refusal(event.task ? `There is no task "${event.task}".` : whyNothing(step, event), "conflict");
  }
  const task = step.edit(found);
  const obstacle = step.columnOf(task)?.role === "ready" ? obstacleTo(step.board, task, event) : "is not ready";
  if (obstacle) throw new Refusal(`${task.identifier} ${obstacle}.`, "conflict");
  record(step, task, event.reported);
  task.hops = 0;
  const { now } = step.world;
  const earlier = task.lapsed?.claim.external;
  const after = earlier && { after: workerOf(earlier) };
  task.claim = { at: now, external: { ...workerOf(event), expiresAt: now + claimLifetime, ...after } };
  const objection = objectionTo(step, task, buildColumn(step), "external");
  if (objection) throw new Refusal(`${task.identifier} cannot be claimed: ${objection}.`, "conflict");
  return claim(step, task, buildColumn(step), "external", task.claim);
}

function workerOf({ agentName, tokenName }: Worker): Worker {
  return { agentName, ...(tokenName !== undefined && { tokenName }) };
}

export function unclaim(step: Step, event: { task: string; reason?: string }): void {
  const task = step.task(event.task);
  if (waitsForItsAgent(task)) delete task.lapsed;
  else commit(step, claimedOutside(step, event.task), waitingColumn(step), { by: "external" });
  note(step, task, "external", `Given back${event.reason ? `: ${event.reason}` : "."}`);
}

export function completeExternally(
  step: Step,
  event: Reporting & { report: CompletionReport & { timeSpentMinutes?: number; filesChanged?: string[] } },
): MoveTicket {
  restoreClaim(step, step.task(event.task));
  const task = claimedOutside(step, event.task);
  if (step.columnOf(task)?.role !== "doing") beginNextRound(step, task);
  record(step, task, event.reported);
  task.completion = {
    ...event.report,
    timeSpentMinutes: event.report.timeSpentMinutes ?? minutesSpent(step, task),
    at: step.world.now,
    by: task.claim?.external?.agentName ?? "external",
    state: "accepted",
    rounds: 0,
  };
  return requestMove(step, { task: task.identifier, column: reviewColumn(step).id, by: "external", viaEach: true });
}

/** Stride's plugin makes no call while it works, so its claim lapses on any task that takes over an hour. */
function restoreClaim(step: Step, task: Task): void {
  if (!waitsForItsAgent(task)) return;
  task.claim = task.lapsed?.claim;
  delete task.lapsed;
  note(step, task, "external", "Its agent came back with the work, and has its claim again.");
  commit(step, task, buildColumn(step), { by: "external" });
}

/** Whether its claim has lapsed, and nobody has done anything with it since. */
function waitsForItsAgent(task: Task): boolean {
  const { lapsed, claim, checking, discarding, humanTask } = task;
  return lapsed !== undefined && !(claim || checking || discarding || humanTask || hasAgent(task));
}

/** Stride's plugin makes the requested changes and completes again, with no `mark_reviewed` in between. */
function beginNextRound(step: Step, task: Task): void {
  const { identifier, review } = task;
  if (review?.status === "rejected") {
    throw new Refusal(`A person has rejected ${identifier}. Call mark_reviewed, and claim it again to start over.`);
  }
  if (review?.status !== "changes_requested") throw new Refusal(`${identifier} is complete already.`);
  carryOutVerdict(step, task, "external");
}

/** An outside agent comes for the verdict that a person gave. */
export function markReviewed(step: Step, event: Reporting): MoveTicket {
  const task = inReview(step, claimedOutside(step, event.task));
  if (!task.review || task.review.status === "pending") {
    throw new Refusal(`No person has reviewed ${task.identifier} yet.`);
  }
  record(step, task, event.reported);
  return carryOutVerdict(step, task, "external");
}

export function markDone(step: Step, event: { task: string }): MoveTicket {
  const task = inReview(step, step.task(event.task));
  const done = firstWithRole(step.workflow, "done");
  if (!done) throw new Refusal("This workflow has no column with the role `done`.");
  if (task.review?.status === "changes_requested" || task.review?.status === "rejected") {
    throw new Refusal(`A person has turned ${task.identifier} down. Call mark_reviewed to carry that out.`);
  }
  const viaEach = task.review?.status !== "approved";
  return moveTaskOrGoal(step, { task: task.identifier, column: done.id, by: "external", viaEach });
}

/** True if the board's own `after_goal` gates are now to run. */
export function reportAfterGoal(step: Step, event: Reporting): boolean {
  const goal = step.task(event.task);
  if (goal.type !== "goal" || !goal.afterGoal) {
    throw new Refusal(`${goal.identifier} is not a goal whose tasks are all done.`);
  }
  if (goal.checking || (goal.afterGoal !== "external" && goal.afterGoal !== "failed")) return false;
  record(step, goal, event.reported);
  const run = goal.runs.at(-1);
  if (run?.outcome === "failed") {
    afterGoalEnded(step, { task: goal.identifier, failure: { ...run, outcome: "failed" } });
    return false;
  }
  goal.afterGoal = "board";
  delete goal.afterGoalBy;
  return true;
}

function claimedOutside(step: Step, identifier: string): Task {
  const task = step.task(identifier);
  if (!isActive(step.columnOf(task)?.role)) throw new Refusal(`${task.identifier} is not in progress.`);
  if (!task.claim?.external) throw new Refusal(`${task.identifier} is not claimed by an outside agent.`, "forbidden");
  renewClaim(step, { task: identifier });
  return task;
}

function inReview(step: Step, task: Task): Task {
  if (step.columnOf(task)?.role !== "review") throw new Refusal(`${task.identifier} is not in review.`);
  return task;
}

function record(step: Step, task: Task, reported: ReportedRun[]): void {
  for (const { id, gate, exitCode, durationMs } of reported) {
    addRun(step, task, {
      id,
      label: ".stride.md",
      kind: "gate",
      source: gate,
      reported: true,
      exitCode,
      durationMs,
      outcome: exitCode === 0 ? "passed" : "failed",
      summary: `was reported to have exited with ${exitCode}`,
      startedAt: step.world.now,
    });
  }
}
