import { limits } from "../../model/limits";
import { Refusal } from "../../model/refusal";
import type { Message, Session } from "../../model/session";
import type { Task } from "../../model/task";
import { expand, isSlashCommand } from "../../model/template";
import { variablesOf } from "../prompts/variables";
import type { Step } from "../step";

/** Text that reaches the agent exactly as it is, never as a command. */
export function queueText(step: Step, task: Task, text: string): void {
  queue(step, task, { text, kind: "text" });
}

/** A template from the workflow. */
export function queueTemplate(step: Step, task: Task, template: string, options: Pick<Message, "auto"> = {}): void {
  queue(step, task, {
    ...options,
    fromWorkflow: true,
    text: expand(template, variablesOf(task, step.world.folder)),
    kind: isSlashCommand(template) ? "command" : "text",
    template: task.worktree?.path ? undefined : template,
  });
}

/** Fills in the worktree's path and branch, now that they are known. */
export function rewriteMessages(step: Step, task: Task): void {
  for (const message of task.messages) {
    if (message.template) message.text = expand(message.template, variablesOf(task, step.world.folder));
    delete message.template;
  }
}

export function dropMessage(task: Task, id: string | undefined): void {
  const index = task.messages.findIndex((message) => message.id === id);
  if (index >= 0) task.messages.splice(index, 1);
}

export function withdrawAutoCommands(task: Task): void {
  task.messages = task.messages.filter(({ auto }) => !auto);
}

/** The first prompt has been taken, and the message in it with it. */
export function takeOpening(task: Task, session: Session): void {
  dropMessage(task, session.opening);
  delete session.opening;
}

/** What the keeper may type. Messages wait for a restart, so that they reach the agent that the column asked for. */
export function outboxOf({ session, messages }: Task): Message[] {
  if (!session?.process || session.process.stopping || session.restart || session.next) return [];
  return messages.filter(({ id }) => id !== session.opening);
}

/** True until the agent has taken all its messages and ended its turn. */
export function isBusy({ session, messages }: Task): boolean {
  if (!session || session.state === "suspended" || session.state === "exited") return session?.process !== undefined;
  return session.state !== "idle" || messages.length > 0;
}

export function refuseIfFull(task: Task): void {
  if (task.messages.length < limits.queuedMessages) return;
  throw new Refusal(`${task.identifier} already has ${limits.queuedMessages} messages waiting for its agent.`);
}

function queue(step: Step, task: Task, message: Omit<Message, "id">): void {
  task.messages.push({ id: step.world.newId(), ...message });
}
