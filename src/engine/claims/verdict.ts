import { Refusal } from "../../model/refusal";
import type { Verdict } from "../../model/review";
import type { Actor, Task } from "../../model/task";
import { firstWithRole, type Role } from "../../model/workflow";
import { closeRound, withComments } from "../changes/comments";
import { callOffLanding } from "../changes/landing";
import { note } from "../history";
import { cancelCheck, commit } from "../moves/commit";
import { type MoveTicket, requestMove } from "../moves/move";
import { changesRequested } from "../prompts/feedback";
import { resumeSession } from "../sessions/actions";
import { takesAgent } from "../sessions/lifecycle";
import { queueText } from "../sessions/messages";
import type { Step } from "../step";
import { haltTask, workableTask } from "../tasks/remove";
import { awaitRevert } from "../tasks/revert";
import { withdrawCompletion } from "./checks";
import { buildColumn, waitingColumn } from "./claim";

const words: Record<Verdict, string> = {
  approved: "Approved",
  changes_requested: "Requested changes",
  rejected: "Rejected",
};

/**
 * A person's verdict. `discard` asks the caller to remove the worktree, and then to apply `returnRejected`. An outside agent's
 * task only keeps the verdict, until that agent comes for it.
 */
export function giveVerdict(
  step: Step,
  event: { task: string; verdict: Verdict; notes?: string },
): MoveTicket | "discard" {
  const task = workableTask(step, event.task);
  refuseOutOfPlace(step, task, event.verdict);

  const written = event.notes?.trim() ?? "";
  const notes = event.verdict === "changes_requested" ? withComments(task, written) : written;
  closeRound(task);
  task.review = {
    status: event.verdict,
    notes: notes || undefined,
    at: step.world.now,
    tree: task.changes?.tree,
    from: task.changes?.from,
  };
  note(step, task, "person", `${words[event.verdict]}${written ? `: ${written}` : "."}`);
  if (event.verdict !== "approved") callOffLanding(step, task);
  if (task.claim?.external) return { moved: true };
  if (event.verdict !== "rejected") return carryOutVerdict(step, task, "person");
  haltTask(step, { task: task.identifier, fate: "rejected" });
  return "discard";
}

function hasWork({ worktree, startedAt }: Task): boolean {
  return worktree !== undefined && startedAt !== undefined;
}

/** Request Changes takes a card back to the work, where its second round is then looked at. */
export function isUpForReview(task: Task, role: Role | undefined): boolean {
  return role === "review" || (role === "doing" && hasWork(task) && task.review?.status === "changes_requested");
}

function refuseOutOfPlace(step: Step, task: Task, verdict: Verdict): void {
  const role = step.columnOf(task)?.role;
  if (task.type === "goal") {
    if (verdict === "approved" && task.review?.status === "pending") return;
    throw new Refusal(`${task.identifier} is a goal. Review its tasks.`);
  }
  // Changes can be asked for wherever there is work to look at.
  const isFeedback = verdict === "changes_requested" && hasWork(task) && (role === "doing" || role === "done");
  if (!isUpForReview(task, role) && !isFeedback) {
    throw new Refusal(`${task.identifier} is not in a review column, so there is nothing to review.`, "conflict");
  }
  // It refuses if the card has nowhere to go back to, which must be known before anything is removed.
  if (verdict === "rejected") waitingColumn(step);
}

export function returnRejected(step: Step, event: { task: string }): void {
  const task = step.task(event.task);
  delete task.discarding;
  carryOutVerdict(step, task, "person");
}

/** The ways back are taken whatever a column's limit says: the verdict has been given. */
export function carryOutVerdict(step: Step, task: Task, by: Actor): MoveTicket {
  const { status, notes = "" } = task.review ?? {};
  if (status === "approved") {
    const done = firstWithRole(step.workflow, "done");
    const cause = by === "person" ? "verdict" : undefined;
    return done ? requestMove(step, { task: task.identifier, column: done.id, by, cause }) : { moved: true };
  }
  if (status === "changes_requested") {
    if (takesAgent(task)) queueText(step, task, changesRequested(notes, task.completion !== undefined));
    cancelCheck(step, task);
    withdrawCompletion(step, task);
    if (step.columnOf(task)?.role !== "doing") commit(step, task, buildColumn(step), { by });
    else if (takesAgent(task)) resumeSession(step, { task: task.identifier });
  } else {
    Object.assign(task, { messages: [], stages: {}, executed: [] });
    delete task.plan;
    delete task.report;
    awaitRevert(step, task);
    commit(step, task, waitingColumn(step), { by });
  }
  return { moved: true };
}
