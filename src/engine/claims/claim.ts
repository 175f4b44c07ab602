import { Refusal } from "../../model/refusal";
import type { Claim } from "../../model/review";
import type { Actor, Task } from "../../model/task";
import { type Column, firstWithRole, isWaiting } from "../../model/workflow";
import { inform, note } from "../history";
import { objectionTo } from "../moves/admit";
import { type MoveTicket, requestMove } from "../moves/move";
import type { Step } from "../step";
import { type Claimant, candidatesOf, nextCandidate, obstacleTo, sourceRole } from "./candidates";

export interface Claimed {
  task: string;
  ticket: MoveTicket;
}

export const claimLifetime = 60 * 60 * 1000;
const reasonsShown = 4;

/** "Claim Next Task". One step picks the task and marks it, so two claims never get the same one. */
export function claimNext(step: Step): Claimed | undefined {
  const claimant = { capabilities: step.settings.claim.capabilities, isPerson: true };
  const found = nextCandidate(step.board, step.workflow, claimant);
  const task = found && step.edit(found);
  const objection = task && objectionTo(step, task, firstWorkColumn(step), "person");
  if (task && !objection) return claimForBoard(step, task, "person");
  const text = task ? `${task.identifier} is next, but ${objection}.` : whyNothing(step, claimant);
  inform(step, `Nothing was claimed. ${text}`);
  return undefined;
}

export function claimForBoard(step: Step, task: Task, by: Actor): Claimed {
  task.hops = 0;
  if (by === "board" && step.board.autopilot && step.board.reviewsClaims) task.needsReview = true;
  return claim(step, task, firstWorkColumn(step), by, { at: step.world.now, preparing: true });
}

export function claim(step: Step, task: Task, column: Column, by: Actor, terms: Claim): Claimed {
  task.claim = terms;
  note(step, task, by, `Claimed${terms.external ? ` by ${terms.external.agentName}` : ""}.`);
  return { task: task.identifier, ticket: requestMove(step, { task: task.identifier, column: column.id, by }) };
}

/** A claim whose move never happened is no claim, unless it is the board's and a gate holds it for Retry. */
export function settleClaim(step: Step, task: Task): void {
  const { claim: terms, checking, arriving, error } = task;
  if (task.lapsed && task.lapsed.column !== task.column) delete task.lapsed;
  if (!terms || checking) return;
  if (!isWaiting(step.columnOf(task)?.role)) {
    delete terms.deferred;
  } else if (!terms.deferred) {
    if (!terms.preparing || !error?.blocked) delete task.claim;
  } else if (!arriving) {
    delete task.claim;
    if (!obstacleTo(step.board, task, step.settings.claim)) claimForBoard(step, task, "board");
  }
}

/** An outside agent's claim lasts for an hour from its latest sign of life. */
export function renewClaim(step: Step, event: { task: string }): void {
  const external = step.find(event.task)?.claim?.external;
  if (external) external.expiresAt = step.world.now + claimLifetime;
}

export function firstWorkColumn({ workflow }: Step): Column {
  const column = firstWithRole(workflow, "doing");
  if (!column) throw new Refusal("This workflow has no column with the role `doing`.", "conflict");
  return column;
}

/** Where work is done, as opposed to planned. */
export function buildColumn(step: Step): Column {
  const builds = ({ role, permissionMode }: Column): boolean => role === "doing" && permissionMode !== "plan";
  return step.workflow.columns.find(builds) ?? firstWorkColumn(step);
}

/** Where a task goes when it is given back. */
export function waitingColumn({ workflow }: Step): Column {
  const column = firstWithRole(workflow, "ready") ?? firstWithRole(workflow, "backlog");
  if (!column) throw new Refusal("This workflow has no column with the role `ready` or `backlog`.", "conflict");
  return column;
}

export function whyNothing(step: Step, claimant: Claimant): string {
  const column = firstWithRole(step.workflow, sourceRole(step.workflow, claimant));
  if (!column) return "This workflow has no column with the role `ready`.";
  const reasons = [...candidatesOf(step.board, step.workflow, claimant)].map(
    ({ task, obstacle }) => `${task.identifier} ${obstacle}`,
  );
  if (reasons.length === 0) return `${column.name} is empty.`;
  const more = reasons.length > reasonsShown ? `; and ${reasons.length - reasonsShown} more cannot start` : "";
  return `${reasons.slice(0, reasonsShown).join("; ")}${more}.`;
}
