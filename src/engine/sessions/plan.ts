import type { AgentChoice } from "../../model/agent";
import { Refusal } from "../../model/refusal";
import type { Session } from "../../model/session";
import type { Answer, SignalOf } from "../../model/signal";
import type { Actor, Task } from "../../model/task";
import { note, tell } from "../history";
import { requestMove } from "../moves/move";
import type { Step } from "../step";
import { workableTask } from "../tasks/remove";
import { chooseAgent, isSameChoice } from "./choice";
import { stopProcess, wantSession } from "./lifecycle";
import { queueText } from "./messages";

export function planned(step: Step, task: Task, session: Session, { plan, request }: SignalOf<"planned">): void {
  task.plan = { text: plan, status: "proposed", column: task.column };
  note(step, task, "agent", "Presented a plan.");
  if (request) {
    session.state = "waiting";
    session.request = { id: request, kind: "plan", summary: "Approve the plan?" };
  }
  if (step.settings.agent.planApproval === "auto") approve(step, task, "board");
  else tell(step, task, "plan", "has a plan to approve.");
}

/** The person approved in the terminal, so the agent is already building. */
export function planAccepted(step: Step, task: Task, session: Session): void {
  if (task.plan) task.plan.status = "settled";
  delete session.request;
  session.state = "working";
  const target = step.columnOf(task)?.planExitTarget;
  const { mode } = chooseAgent(step, task, target ? step.column(target) : step.columnOf(task));
  session.mode = mode === "plan" ? "default" : mode;
  note(step, task, "person", "Approved the plan in the terminal.");
  if (target && !task.checking) requestMove(step, { task: task.identifier, column: target, by: "board" });
}

export function answerPlan(step: Step, event: { task: string; approve: boolean; notes?: string }): void {
  const task = workableTask(step, event.task);
  if (task.plan?.status !== "proposed") throw new Refusal(`${task.identifier} has no plan that waits.`, "conflict");
  const notes = event.notes?.trim();
  task.hops = 0;
  if (event.approve) {
    if (notes) queueText(step, task, notes);
    approve(step, task, "person");
    return;
  }
  task.plan.status = "settled";
  note(step, task, "person", "Asked for the plan to be revised.");
  reply(step, task, `Revise the plan and present it again.${notes ? `\n\n${notes}` : ""}`);
  wantSession(step, task);
}

/** Lets an agent with an approved plan go on, as far as the column that the card is now in allows. */
export function releasePlan(step: Step, task: Task, choice: AgentChoice): void {
  const { plan, session } = task;
  if (!plan || (choice.mode === "plan" && plan.column === task.column)) return;
  plan.status = "settled";
  const request = session?.request?.kind === "plan" ? session.request.id : undefined;
  if (choice.mode === "plan") {
    const hasInstructions = task.messages.length > 0;
    if (request || !hasInstructions) reply(step, task, hasInstructions ? endYourTurn : checkYourPlan);
  } else if (request && session && !session.next && isSameChoice({ ...session, mode: choice.mode }, choice)) {
    session.mode = choice.mode;
    answer(step, session, request, { allow: true, mode: choice.mode });
  } else {
    // Held at its plan, the agent is as good as between turns.
    if (request) stopProcess(step, task);
    task.messages.unshift({ id: step.world.newId(), kind: "text", text: `${carryItOut}\n\n${plan.text}` });
  }
}

/** An agent that is still held at an approved plan, with nothing left to release it, needs the person again. */
export function settlePlan({ plan, session, checking, arriving, error }: Task): void {
  const isHeld = plan?.status === "approved" && session?.request?.kind === "plan";
  if (isHeld && !checking && !arriving && !error) plan.status = "proposed";
}

export function answer(step: Step, session: Session, request: string, given: Answer): void {
  delete session.request;
  session.state = "working";
  session.answered = { request, answer: given };
  if (session.process) step.emit({ type: "answer", process: session.process.id, request, answer: given });
}

const carryItOut = "This plan is approved. Carry it out.";
const endYourTurn =
  "The plan is saved on the card. Stay read-only and end your turn now; you will be told what is next.";
const checkYourPlan = "The plan is saved, and this stage is read-only too. Check it, improve it and present it again.";

function approve(step: Step, task: Task, by: Actor): void {
  if (task.plan) task.plan.status = "approved";
  if (by === "person") note(step, task, by, "Approved the plan.");
  // A move that is under way releases the plan when it arrives.
  if (task.checking) return;
  const column = step.columnOf(task);
  if (column?.planExitTarget && column.planExitTarget !== column.id) {
    requestMove(step, { task: task.identifier, column: column.planExitTarget, by: "board" });
  } else if (chooseAgent(step, task, column).mode !== "plan") {
    wantSession(step, task);
  } else if (task.session?.request?.kind === "plan") {
    reply(step, task, endYourTurn);
  }
}

/** As the answer to the plan if the agent is held at it, and as a message if not. */
function reply(step: Step, task: Task, text: string): void {
  const { session } = task;
  if (session?.request?.kind === "plan") answer(step, session, session.request.id, { allow: false, reason: text });
  else queueText(step, task, text);
}
