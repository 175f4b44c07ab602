import type { Board } from "../../model/board";
import type { Task } from "../../model/task";
import type { Step } from "../step";

/** A task that is done gives its ports up, and gets others if it needs any again. */
export function portsOfOthers({ tasks }: Board, { uuid }: Task): number[] {
  return tasks.flatMap((other) =>
    other.port === undefined || other.archived || other.uuid === uuid ? [] : other.port,
  );
}

/** False if another task was given them first. */
export function portsFound(step: Step, event: { task: string; port: number }): boolean {
  const task = step.task(event.task);
  if (portsOfOthers(step.board, task).includes(event.port)) return false;
  task.port = event.port;
  return true;
}
