import type { AgentChoice, AgentOverride } from "../../model/agent";
import { isRunning, type Session } from "../../model/session";
import type { Actor, Task } from "../../model/task";
import { note } from "../history";
import type { Step } from "../step";
import { chooseAgent, isSameChoice } from "./choice";
import { startFrom } from "./column-session";
import { releasePlan } from "./plan";

/** People do human tasks, goals are done through their children, and outside agents and validators need no session. */
export function takesAgent(task: Task): boolean {
  return !task.humanTask && task.type !== "goal" && !task.claim?.external && !task.validates;
}

/** Makes sure that the agent which the task's column asks for is running, restarting between turns, or in the queue. */
export function wantSession(step: Step, task: Task, override?: AgentOverride): void {
  const choice = chooseAgent(step, task, step.columnOf(task), override);
  if (task.plan?.status === "approved") releasePlan(step, task, choice);
  const { session } = task;
  if (!session || !isRunning(session)) enqueue(task, choice);
  else if (isSameChoice(session, choice) && !session.next) delete session.restart;
  else if (mustNotStart(session, choice)) restartSession(step, task, choice, { fresh: !session.conversation });
  else session.restart = choice;
  if (task.session && (override?.agent || override?.model || override?.definition)) task.session.override = override;
}

/** An agent that may write, and is not under way yet, gets no turn in a read-only column. */
function mustNotStart({ mode, process }: Session, choice: AgentChoice): boolean {
  return choice.mode === "plan" && mode !== "plan" && process?.pid === undefined;
}

/** A session leaves the queue as its card and the settings now ask. An agent that a hook asked for stays. */
export function chooseAgain(step: Step, task: Task): void {
  const { session } = task;
  const column = step.columnOf(task);
  if (!session || !column) return;
  const choice = chooseAgent(step, task, column);
  if (session.override) Object.assign(session, { mode: choice.mode, effort: choice.effort });
  else enqueue(task, choice);
}

/** Stops the process, if there is one, and starts the next as soon as it is gone. The task keeps its slot. */
export function restartSession(step: Step, task: Task, choice: AgentChoice, { fresh = false } = {}): void {
  stopProcess(step, task);
  enqueue(task, choice, fresh);
}

export function suspendSession(step: Step, task: Task, by: Actor = "board"): void {
  const { session } = task;
  delete session?.yielded;
  if (!session || session.state === "suspended" || session.state === "exited") return;
  stopProcess(step, task);
  session.state = "suspended";
  note(step, task, by, "Suspended the session.");
}

/** The conversation is not resumed. The worktree stays. */
export function endSession(step: Step, task: Task): void {
  const { session } = task;
  if (!session) return;
  stopProcess(step, task);
  note(step, task, "board", "Ended the session.");
  if (!session.process) {
    delete task.session;
    return;
  }
  session.state = "suspended";
  session.process.last = true;
}

export function stopProcess(step: Step, { identifier, session }: Task): void {
  if (!session) return;
  delete session.request;
  delete session.restart;
  delete session.yielded;
  if (!session.process || session.process.stopping) return;
  session.process.stopping = true;
  step.emit({ type: "stop", task: identifier, process: session.process.id });
}

function enqueue(task: Task, choice: AgentChoice, fresh = false): void {
  const earlier = task.session;
  const hasEnded = earlier?.process?.last && earlier.state !== "queued";
  if (earlier && !hasEnded && !fresh && !earlier.next && earlier.agent === choice.agent) {
    // A CLI that takes one prompt and exits remembers nothing, and can be told more only in its next prompt.
    const hasNews = task.messages.some(({ kind }) => kind === "text");
    if (earlier.state === "exited" && !earlier.conversation && hasNews) earlier.handover = handoverFrom(earlier);
    delete earlier.yielded;
    Object.assign(earlier, { model: undefined, definition: undefined, effort: undefined }, choice, { state: "queued" });
    return;
  }
  task.session = { ...choice, state: "queued" };
  // The slot is not free, and the worktree not quiet, until the earlier process is gone.
  if (earlier?.process) task.session.process = { ...earlier.process, last: true };
  if (!earlier || hasEnded) return;
  const aside = !earlier.next && earlier.aside && { aside: { ...earlier.aside } };
  Object.assign(task.session, startFrom(earlier, choice) ?? { handover: handoverFrom(earlier), ...aside });
}

function handoverFrom({ agent, conversation, lastMessage, lastTurn, handover }: Session): Session["handover"] {
  return conversation || lastMessage || lastTurn ? { from: agent, lastMessage } : handover;
}
