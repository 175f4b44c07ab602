import type { Session } from "../../model/session";
import { conversationGone, type SignalOf } from "../../model/signal";
import { hasStoppedShort, needsPerson, type Task } from "../../model/task";
import { fail, note, sentence, tell } from "../history";
import type { Step } from "../step";
import { loseConversation } from "./lost";
import { takeOpening } from "./messages";

const ofProcess = ["process", "request", "answered", "restart", "retrying", "turnStartedAt"] as const;

/** The process is gone: because the board asked, because the keeper ended it, by its own choice, or by a fault. */
export function exited(step: Step, task: Task, session: Session, signal: SignalOf<"exited">): void {
  const { stopping, last, pid } = session.process ?? {};
  for (const field of ofProcess) delete session[field];
  if (pid !== undefined) step.emit({ type: "measure", task: task.identifier });

  if (stopping) {
    if (last && session.state !== "queued") delete task.session;
  } else if (signal.stopped) {
    session.state = signal.resume ? "queued" : "suspended";
    if (!signal.resume) note(step, task, "board", "The session was suspended while no editor was attached.");
  } else if (signal.reason === conversationGone) {
    loseConversation(step, task, session);
  } else if (signal.code === 0 && !signal.reason) {
    quit(step, task, session);
  } else {
    session.state = "exited";
    const verb = pid === undefined ? "could not start" : "stopped";
    const what = signal.reason ? `${verb}: ${signal.reason}` : `exited with ${signal.code}`;
    fail(step, task, { message: sentence(`${task.identifier}'s agent ${what}`) });
  }
}

function quit(step: Step, task: Task, session: Session): void {
  const hadStoppedShort = hasStoppedShort(task);
  session.state = "exited";
  session.lastTurn ??= "done";
  takeOpening(task, session);
  note(step, task, "agent", "The agent exited.");

  const [next] = task.messages;
  if (task.arriving?.started && !session.conversation && next?.kind === "text") {
    // `execute-ai` with a CLI that takes one prompt and exits: it is started again for each message.
    session.state = "queued";
    session.opening = next.id;
  } else if (hasStoppedShort(task) && !hadStoppedShort && !task.error) {
    tell(step, task, "waiting", `${needsPerson(task)}.`);
  }
}
