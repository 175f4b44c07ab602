import { isRunning, type Session } from "../../model/session";
import type { Signal } from "../../model/signal";
import type { Task } from "../../model/task";
import { fail, sentence } from "../history";
import { used } from "../runs";
import type { Step } from "../step";
import { exited } from "./exit";
import { dropMessage, takeOpening } from "./messages";
import { follow } from "./turn";

/** What an agent's process says. The keeper may say it twice after a reload; it counts once. */
export function signalled(step: Step, event: { process: string; number: number; signal: Signal }): void {
  const { signal } = event;
  const task = ownerOf(step, event.process);
  const session = task?.session;
  if (!task || !session?.process || event.number <= session.process.seen) return;
  if (Number.isFinite(event.number)) session.process.seen = event.number;

  takeIn(step, task, session, signal);
  // The state of a stopping process's session says what comes after it.
  if (isRunning(session)) follow(step, task, session, signal);
}

/** What counts even if the process is being stopped. */
function takeIn(step: Step, task: Task, session: Session, signal: Signal): void {
  if (signal.type === "exited") exited(step, task, session, signal);
  if (signal.type === "launched" && signal.unguarded) task.unguarded = true;
  if (signal.type === "usage") used(step, { task: task.identifier, usage: signal.usage });
  if (signal.type === "delivered") dropMessage(task, signal.message);
  if (signal.type === "conversation" && !session.process?.last) {
    session.conversation = signal.id;
    // A resumed conversation gets no first prompt, so the message in it must not be waited for again.
    takeOpening(task, session);
  }
}

/** The process could not be started, or is gone without having said so. */
export function processLost(step: Step, event: { process: string; reason?: string; run?: string }): void {
  const { process, reason, run } = event;
  const task = ownerOf(step, process);
  if (!task?.session) return;
  exited(step, task, task.session, { type: "exited", code: 0, stopped: !reason, reason });
  if (task.error && run) task.error.run = run;
}

/** Until the process is gone its slot is taken and its card cannot go on, so the board keeps trying. */
export function stopFailed(step: Step, { process, reason }: { process: string; reason: string }): void {
  const task = ownerOf(step, process);
  if (!task) return;
  if (!task.error)
    fail(step, task, { message: sentence(`${task.identifier}'s agent could not be stopped: ${reason}`) });
  step.emit({ type: "stop", task: task.identifier, process });
}

export function ownerOf(step: Step, process: string): Task | undefined {
  const task = step.board.tasks.find(({ session }) => session?.process?.id === process);
  return task && step.edit(task);
}
