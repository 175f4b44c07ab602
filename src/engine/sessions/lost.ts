import type { Session } from "../../model/session";
import type { Task } from "../../model/task";
import { fail, note } from "../history";
import type { Step } from "../step";

const offer = "no longer has its conversation. A new one gets a hand-over: the task, the plan and the changes so far.";

/**
 * The CLI cannot resume the conversation. Whatever starts the agent next begins a new one, but that is left to the
 * person, who may have told the old one things that no hand-over holds.
 */
export function loseConversation(step: Step, task: Task, session: Session): void {
  note(step, task, "board", `Could not resume the conversation ${session.conversation}.`);
  session.state = "exited";
  session.handover = { from: session.agent, lastMessage: session.lastMessage };
  delete session.conversation;
  fail(step, task, { message: `${task.identifier}'s agent ${offer}` });
}

/** Whether that is the task's error, so that Retry begins a new conversation. */
export function hasLostConversation({ error }: Task): boolean {
  return error?.message.endsWith(offer) ?? false;
}
