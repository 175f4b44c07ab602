import { queueOf } from "../../model/board";
import type { Task } from "../../model/task";
import type { Step } from "../step";
import { settleColumnSession } from "./column-session";
import { chooseAgain, restartSession } from "./lifecycle";
import { wakeForMessages, wouldYield } from "./yield";

/** Those that a new session would get without waiting for other work. */
export function freeSlots(step: Step): number {
  const { board, settings, world } = step;
  // A session that was queued in this very step joins the line only when the step is settled.
  const takesSlot = (task: Task): boolean => (task.slot ? !wouldYield(step, task) : task.session?.state === "queued");
  const taken = board.tasks.filter(takesSlot).length;
  return settings.agent.maxConcurrentSessions - world.takenElsewhere - taken;
}

/** Brings a task's slot and process in line with what its session and its runs need. */
export function settleSession(step: Step, task: Task): void {
  wakeForMessages(step, task);
  settleColumnSession(step, task);
  if (task.session?.restart && task.session.state === "idle") restartSession(step, task, { ...task.session.restart });
  const { session } = task;
  if (!session?.process && session?.state !== "queued" && !task.slot?.runs.length) leaveQueue(step, task);
  else if (joinQueue(step, task).held && session?.state === "queued" && !session.process) launch(step, task);
}

/** `since` tells the answer for this wait from one for a wait that the task has given up. */
export function slotsDecided(step: Step, answers: { task: string; since: number; granted: boolean }[]): void {
  for (const { task, since, granted } of answers) {
    const slot = step.find(task)?.slot;
    if (slot?.since !== since) continue;
    slot.held = granted;
    if (granted) delete slot.refused;
    else slot.refused = true;
  }
}

/** A headless run shares its task's slot, so that a task never waits behind itself. */
export function slotWanted(step: Step, { task, run }: { task: string; run: string }): void {
  joinQueue(step, step.task(task)).runs.push(run);
}

export function slotReturned(step: Step, { task, run }: { task: string; run: string }): void {
  const slot = step.find(task)?.slot;
  if (slot) slot.runs = slot.runs.filter((other) => other !== run);
}

function launch(step: Step, task: Task): void {
  chooseAgain(step, task);
  const { session, messages } = task;
  if (!session) return;
  session.state = "starting";
  session.process = { id: step.world.newId(), seen: 0 };
  if (session.handover && !session.conversation) session.opening ??= messages.find(({ kind }) => kind === "text")?.id;
  step.emit({ type: "launch", task: task.identifier, process: session.process.id });
}

function leaveQueue(step: Step, task: Task): void {
  // The next in line is about to get this slot, so no other session need yield for it.
  const next = task.slot?.held ? queueOf(step.board).find(({ slot }) => slot?.refused) : undefined;
  if (next) delete step.edit(next).slot?.refused;
  delete task.slot;
}

function joinQueue({ board, world }: Step, task: Task): NonNullable<Task["slot"]> {
  // Strictly later than everyone in line, even within one tick of the clock or after it was set back.
  const since = (): number => board.tasks.reduce((at, { slot }) => Math.max(at, (slot?.since ?? 0) + 1), world.now);
  task.slot ??= { held: false, since: since(), runs: [] };
  return task.slot;
}
