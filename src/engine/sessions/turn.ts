import type { AgentRequest, Session } from "../../model/session";
import type { Signal, SignalOf } from "../../model/signal";
import { hasStoppedShort, needsPerson, type Task } from "../../model/task";
import { isActive } from "../../model/workflow";
import { requestCompletion } from "../claims/completion";
import { lapseApproval } from "../claims/review";
import { fail, note, sentence, shorten, tell } from "../history";
import type { Step } from "../step";
import { takeOpening } from "./messages";
import { planAccepted, planned } from "./plan";
import { occupied, yielded } from "./yield";

const longestLastMessage = 8000;

/** Keeps a running agent's state in line with what it says. */
export function follow(step: Step, task: Task, session: Session, signal: Signal): void {
  switch (signal.type) {
    case "launched":
      launched(step, task, session, signal);
      break;
    case "ready":
      rest(step, session);
      break;
    case "delivered":
      working(step, task, session);
      break;
    case "working":
      working(step, task, session);
      if (signal.retrying) session.retrying = shorten(signal.retrying, 200);
      if (signal.background) session.request = signal.background;
      if (signal.activity) session.activity = { text: shorten(signal.activity, 200), at: step.world.now };
      break;
    case "waiting":
      waiting(step, task, session, signal.request);
      break;
    case "planned":
      planned(step, task, session, signal);
      break;
    case "planAccepted":
      planAccepted(step, task, session);
      break;
    case "completed":
      if (isActive(step.columnOf(task)?.role) && session.mode !== "plan") {
        requestCompletion(step, { task: task.identifier, report: signal.report, by: "agent" });
      }
      break;
    case "turnEnded":
      turnEnded(step, task, session, signal);
      break;
    case "occupied":
      occupied(step, session, signal);
      break;
    case "yielded":
      yielded(step, task, session);
      break;
    case "failed":
      fail(step, task, { message: sentence(signal.reason) });
      break;
  }
}

function launched(step: Step, task: Task, session: Session, signal: SignalOf<"launched">): void {
  const { pid, estimated, unguarded, caveats, rules } = signal;
  if (session.process?.pid === undefined) {
    delete session.lastTurn;
    note(step, task, "board", `${session.conversation ? "Resumed" : "Started"} ${session.agent}.`);
  }
  Object.assign(session, { estimated, unguarded, caveats, rules, process: { ...session.process, pid } });
}

function rest(step: Step, session: Session): void {
  session.state = "idle";
  delete session.retrying;
  delete session.request;
  if (session.process) session.process.restingSince = step.world.now;
}

function working(step: Step, task: Task, session: Session): void {
  // A plan that the agent is no longer held at, or has been told more about, has stopped being the question.
  if (task.plan?.status === "proposed") task.plan.status = "settled";
  if (session.lastTurn === "failed" && !task.error?.run && !task.error?.blocked) delete task.error;
  lapseApproval(step, task);
  session.state = "working";
  session.turnStartedAt ??= step.world.now;
  delete session.request;
  delete session.retrying;
  delete session.lastTurn;
  takeOpening(task, session);
}

function waiting(step: Step, task: Task, session: Session, request: AgentRequest): void {
  const isNew = session.state !== "waiting" || session.request?.id !== request.id;
  const what = request.kind === "background" ? "is still waiting for its background work" : "is waiting";
  if (isNew) tell(step, task, "waiting", `${what}: ${request.summary}`);
  session.state = "waiting";
  session.request = request;
}

function turnEnded(step: Step, task: Task, session: Session, { outcome, message }: SignalOf<"turnEnded">): void {
  const seconds = (step.world.now - (session.turnStartedAt ?? step.world.now)) / 1000;
  rest(step, session);
  session.lastTurn = outcome;
  delete session.turnStartedAt;
  takeOpening(task, session);
  step.emit({ type: "measure", task: task.identifier });
  if (outcome === "failed") {
    fail(step, task, { message: `${task.identifier}'s agent failed: ${sentence(message ?? "it gave no reason")}` });
    return;
  }
  if (message) session.lastMessage = shorten(message, longestLastMessage);
  const goesOn = task.messages.length > 0 || task.arriving || task.checking || task.completion?.state === "requested";
  if (outcome !== "done" || goesOn || task.plan?.status === "proposed") return;
  if (hasStoppedShort(task)) tell(step, task, "waiting", `${needsPerson(task)}.`);
  else if (seconds > step.settings.guards.notifyAfter) tell(step, task, "finished", "has finished its turn.");
}
