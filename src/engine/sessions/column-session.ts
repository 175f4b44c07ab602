import type { AgentChoice } from "../../model/agent";
import { isRunning, type Session } from "../../model/session";
import type { Task } from "../../model/task";
import type { Column } from "../../model/workflow";
import type { Step } from "../step";
import { chooseAgent } from "./choice";

/** A card has moved, and its column may want another conversation than the one that the session has. */
export function carrySession({ session }: Task, target: Column): void {
  const next = target.session ?? (session?.aside && "back");
  if (session && next) session.next = next;
  else delete session?.next;
}

/** The change waits for the arrival's hooks, so that a message from one of them can open the new conversation. */
export function settleColumnSession(step: Step, task: Task): void {
  const { session } = task;
  if (!session?.next || !isRunning(session) || task.arriving) return;
  session.restart ??= chooseAgent(step, task, step.columnOf(task));
}

/**
 * What the session that follows `earlier` starts from, if its column has a say. A new conversation is not told what the
 * earlier one said last, since a second opinion is what such a column is for.
 */
export function startFrom(earlier: Session, choice: AgentChoice): Partial<Session> | undefined {
  const { next, agent, conversation, aside } = earlier;
  if (next === "back") return aside?.agent === choice.agent ? { conversation: aside.conversation } : undefined;
  if (!next) return undefined;
  const kept = next === "separate" && (aside ?? (conversation && { agent, conversation }));
  return { handover: { from: agent }, ...(kept && { aside: { ...kept } }) };
}
