import type { OperationArgument } from "../../model/operations";
import { Refusal } from "../../model/refusal";
import { hasAgent, type Task } from "../../model/task";
import { isActive, isWaiting } from "../../model/workflow";
import { buildColumn } from "../claims/claim";
import { note } from "../history";
import { objectionTo } from "../moves/admit";
import { commit } from "../moves/commit";
import type { Step } from "../step";
import { workableTask } from "../tasks/remove";
import { renewBudget } from "./budget";
import { chooseAgent } from "./choice";
import * as lifecycle from "./lifecycle";
import { dropMessage, queueText, refuseIfFull } from "./messages";
import { answer, answerPlan } from "./plan";

type OneTask = { task: string };

/** A message starts or wakes the agent in a column where agents work. Anywhere else it waits on the card. */
export function sendMessage(step: Step, event: OneTask & { text: string }): void {
  const task = step.task(event.task);
  refuseIfFull(task);
  queueText(step, task, event.text);
  note(step, task, "person", `Sent: ${event.text}`);
  task.hops = 0;
  const column = step.columnOf(task);
  const takesMessages = column && isActive(column.role) && column.autoSpawn && lifecycle.takesAgent(task);
  const canStart = step.world.trusted && !hasAgent(task) && !task.arriving && !task.entering && !task.discarding;
  if (takesMessages && canStart) resumeSession(step, event);
}

/** Something for the agent to fix. A card that is done returns to the work for it. */
export function sendToAgent(step: Step, event: OneTask & { text: string }): void {
  const task = step.task(event.task);
  sendMessage(step, event);
  if (!task.archived) return;
  const column = buildColumn(step);
  const objection = lifecycle.takesAgent(task)
    ? objectionTo(step, task, column, "person")
    : "it is not a task for the board's agents";
  if (objection)
    throw new Refusal(`${task.identifier} is done, and cannot return to ${column.name}: ${objection}.`, "conflict");
  commit(step, task, column, { by: "person" });
}

export function withdrawMessage(step: Step, event: OneTask & { message: string }): void {
  const task = step.task(event.task);
  if (!task.messages.some(({ id }) => id === event.message)) {
    throw new Refusal(`That message is no longer waiting. ${task.identifier}'s agent may have it already.`, "conflict");
  }
  dropMessage(task, event.message);
}

export function suspendSession(step: Step, event: OneTask): void {
  const task = step.task(event.task);
  if (!task.session) throw new Refusal(`${task.identifier} has no session to suspend.`, "conflict");
  lifecycle.suspendSession(step, task, "person");
}

export function resumeSession(step: Step, event: OneTask): void {
  lifecycle.wantSession(step, setGoing(step, event));
}

export function restartSession(step: Step, event: OneTask & { fresh?: boolean }): void {
  const task = setGoing(step, event);
  note(step, task, "person", event.fresh ? "Started a new conversation." : "Restarted the agent.");
  lifecycle.restartSession(step, task, chooseAgent(step, task, step.columnOf(task)), event);
  lifecycle.wantSession(step, task);
}

/** Returns the rules that are to be allowed from now on. */
export function answerRequest(step: Step, event: OperationArgument<"answerRequest">): string[] {
  const task = step.task(event.task);
  const { session } = task;
  const request = session?.request;
  if (!session || !request || (event.request ?? request.id) !== request.id) {
    throw new Refusal(`${task.identifier} is no longer waiting for that answer.`, "conflict");
  }
  if (request.kind === "terminal") throw new Refusal(`${task.identifier} takes this answer only in its terminal.`);
  if (request.kind === "plan") {
    answerPlan(step, { ...event, approve: event.allow });
    return [];
  }
  const [yes, no] = request.kind === "background" ? ["Stopped waiting for", "Kept waiting for"] : ["Allowed", "Denied"];
  note(step, task, "person", `${event.allow ? yes : no}: ${request.summary}`);
  const reason = event.notes?.trim() || "The person denied this.";
  answer(step, session, request.id, event.allow ? { allow: true } : { allow: false, reason });
  return event.allow && event.always ? [...(request.rules ?? [])] : [];
}

function setGoing(step: Step, event: OneTask): Task {
  const task = workableTask(step, event.task);
  if (!lifecycle.takesAgent(task)) throw new Refusal(`${task.identifier} is not a task for the board's agents.`);
  // Starting here would skip `before_doing`, or put an agent to work on an archived card.
  if (isWaiting(step.columnOf(task)?.role) || task.entering || task.archived) {
    throw new Refusal(`Move ${task.identifier} to a column where agents work to start its agent.`, "conflict");
  }
  if (!task.error?.blocked) delete task.error;
  renewBudget(step, task);
  return task;
}
