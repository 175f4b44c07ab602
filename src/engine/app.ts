import { appProcess, type Serving } from "../model/app";
import { Refusal } from "../model/refusal";
import type { Signal } from "../model/signal";
import type { Task } from "../model/task";
import { note } from "./history";
import type { Step } from "./step";
import { workableTask } from "./tasks/remove";

type OneTask = { task: string };

/** Run App. An app that is running already is left as it is. */
export function startApp(step: Step, event: OneTask): void {
  const task = workableTask(step, event.task);
  if (task.archived) throw new Refusal(`${task.identifier} is done, and an app ends with its card.`, "conflict");
  if (task.type === "goal") throw new Refusal(`${task.identifier} is a goal. Run the app of one of its tasks.`);
  if (appProcess(task)) return;
  task.app = { state: "starting", process: step.world.newId() };
  note(step, task, "person", "Started the app.");
  step.emit({ type: "startApp", task: task.identifier, process: task.app.process });
}

export function stopApp(step: Step, event: OneTask): void {
  stop(step, step.task(event.task));
}

/** An app ends with its card. */
export function settleApp(step: Step, task: Task): void {
  if (task.archived || task.discarding) stop(step, task);
}

export function appSignalled(step: Step, { process, signal }: { process: string; signal: Signal | Serving }): void {
  if (signal.type === "exited") {
    appEnded(step, { process, reason: signal.stopped ? undefined : reasonFor(signal) });
  } else if (signal.type === "serving") {
    const task = ownerOf(step, process);
    if (!task || task.app?.state === "stopping") return;
    task.app = signal.url ? { state: "serving", process, url: signal.url } : { state: "starting", process };
  }
}

/** Without a `reason` it was meant to end. */
export function appEnded(step: Step, { process, reason }: { process: string; reason?: string }): void {
  const task = ownerOf(step, process);
  if (!task) return;
  if (!reason || task.app?.state === "stopping") {
    delete task.app;
  } else {
    task.app = { state: "ended", reason };
    note(step, task, "board", `The app ${reason}`);
  }
}

/** Compares the apps that the board had when it was opened with the processes that the keeper holds. */
export function recoverApps(step: Step, { expected, alive }: { expected: string[]; alive: string[] }): void {
  for (const process of expected) {
    const task = ownerOf(step, process);
    if (!alive.includes(process)) appEnded(step, { process });
    else if (task?.app?.state === "stopping") step.emit({ type: "stopApp", task: task.identifier, process });
  }
}

function stop(step: Step, task: Task): void {
  const process = appProcess(task);
  if (!process) {
    delete task.app;
  } else if (task.app?.state !== "stopping") {
    task.app = { state: "stopping", process };
    step.emit({ type: "stopApp", task: task.identifier, process });
  }
}

function reasonFor({ code, reason }: Extract<Signal, { type: "exited" }>): string {
  return reason ? `stopped: ${reason}` : `exited with ${code}.`;
}

function ownerOf(step: Step, process: string): Task | undefined {
  const task = step.board.tasks.find((candidate) => appProcess(candidate) === process);
  return task && step.edit(task);
}
