import type { Delivery } from "../../model/changes";
import type { MoveResult } from "../../model/operations";
import type { Actor, Task } from "../../model/task";
import { findColumn } from "../../model/workflow";
import { isMending } from "../changes";
import { approveByDrag } from "../claims/review";
import { fail, note, sentence } from "../history";
import { describeRun, type FinishedRun } from "../runs";
import type { Step } from "../step";
import { objectionTo } from "./admit";
import { isSuperseded } from "./arrival";
import { checkpointsOf, deliveryCheckpoints, mayHaveGates } from "./checkpoints";
import { cancelCheck, commit } from "./commit";
import { place } from "./place";

export interface Move {
  task: string;
  /** An id or a name. */
  column: string;
  by: Actor;
  /** The card to go above. */
  before?: string;
  /** "Move anyway". */
  override?: boolean;
  /**
   * `creation` comes from no column. `completion` is the agent's own work going on, and its failures go back to it.
   * `verdict` is a person's approval.
   */
  cause?: "creation" | "completion" | "verdict";
  /**
   * The gates of the columns that it goes past run too. Whoever drags or approves a card past a column has chosen to,
   * but an agent's completed work moves with nobody choosing.
   */
  viaEach?: boolean;
  /** On the way to Done the work is landed or proposed, and the card stays if that fails. */
  delivery?: Delivery;
  /** The arrival whose hook makes this move. It ends by itself instead of being cancelled. */
  arrival?: string;
}

export interface MoveOutcome extends MoveResult {
  /** The gate's run that stopped it. */
  failure?: FinishedRun;
}

/** Either decided at once, or waiting for the job that runs its gates. */
export type MoveTicket = MoveOutcome | { check: string };

/** Steps 1 and 2 of a move. The same for a drag, a command, a hook and an API call. */
export function requestMove(step: Step, move: Move): MoveTicket {
  const task = step.task(move.task);
  const target = step.column(move.column);
  if (isSuperseded(task, move.arrival)) return stayed(step, task, "it has been moved since");
  if (target.id === task.column) {
    place(step, task, move.before);
    if (!task.entering || task.checking) return { moved: true };
  }
  if (task.checking && move.by !== "person") return stayed(step, task, "another move's gates are still running");
  const objection = objectionTo(step, task, target, move.by);
  if (objection) return refuse(step, task, move, objection);

  cancelCheck(step, task);
  if (move.by === "person" && target.role === "done") approveByDrag(step, task);
  const { delivery } = move;
  if (delivery) task.delivery = delivery;
  else delete task.delivery;
  const checkpoints = (
    delivery
      ? deliveryCheckpoints(step.workflow, task, target, delivery)
      : checkpointsOf(step.workflow, task, target, move.viaEach)
  ).filter((checkpoint) => mayHaveGates(checkpoint, step.world));
  if (move.override && move.by === "person" && checkpoints.length > 0) {
    note(step, task, "person", `Overrode the gates on the way to ${target.name}.`);
  } else if (checkpoints.length > 0 || delivery) {
    const job = step.world.newId();
    task.checking = { id: job, to: target.id };
    step.emit({ type: "check", job, checkpoints, move: { ...move, task: task.identifier, column: target.id } });
    return { check: job };
  }
  commit(step, task, target, move);
  return { moved: true };
}

/** The gates of a move have decided. With an `objection` they did not get to run. */
export function checked(
  step: Step,
  event: { job: string; move: Move; failure?: FinishedRun; objection?: string },
): MoveOutcome {
  const { job, move, failure } = event;
  const task = step.find(move.task);
  if (task?.checking?.id !== job) return { moved: false, reason: `${move.task} was moved again, or deleted.` };
  delete task.checking;

  if (failure) {
    const outcome = { ...stayed(step, task, describeRun(failure)), failure };
    const isCalledFor = move.cause !== "completion" && !isMending(task) && !hasReturnedForReview(step, task, move);
    if (isCalledFor) fail(step, task, { message: outcome.reason, run: failure.id, blocked: move.column });
    return outcome;
  }
  // Gates take time, in which the column may have filled up or gone.
  const target = step.workflow.columns.find(({ id }) => id === move.column);
  if (!target) return refuse(step, task, move, `the column "${move.column}" has been removed`);
  const objection = event.objection ?? objectionTo(step, task, target, move.by);
  if (objection) return refuse(step, task, move, objection);
  commit(step, task, target, move);
  return { moved: true };
}

/** Whoever asked is told the reason. The workflow has nobody to tell, so its refusals call the person. */
function refuse(step: Step, task: Task, move: Move, objection: string): MoveOutcome {
  const outcome = stayed(step, task, objection);
  if (callsPerson(step, task, move) && !hasReturnedForReview(step, task, move))
    fail(step, task, { message: outcome.reason, blocked: move.column });
  return outcome;
}

/** That has called the person already, and is no error. */
function hasReturnedForReview({ workflow }: Step, { review }: Task, { column }: Move): boolean {
  return review?.again === true && findColumn(workflow.columns, column)?.role === "done";
}

function callsPerson({ workflow }: Step, { review }: Task, { by, cause, column }: Move): boolean {
  // Work that waits for its review has called them already, and is not at fault.
  if (by === "hook") return review?.status !== "pending" || findColumn(workflow.columns, column)?.role !== "done";
  return cause === "creation" || cause === "verdict" || (by === "board" && cause !== "completion");
}

function stayed(step: Step, task: Task, because: string): { moved: false; reason: string } {
  const column = step.columnOf(task)?.name ?? task.column;
  return { moved: false, reason: `${task.identifier} stayed in ${column}: ${sentence(because)}` };
}
