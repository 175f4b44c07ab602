import * as z from "zod";
import { type Task, taskSchema } from "./task";

export const boardVersion = 1;

export const boardSchema = z.looseObject({
  version: z.literal(boardVersion),
  /** The last number given out, for ids (`id`) and for each letter of the identifiers. None is used twice. */
  counters: z.record(z.string(), z.int()).default({}),
  /** Set while Autopilot is on: how many more tasks it may claim. */
  autopilot: z.object({ remaining: z.int() }).optional(),
  /** While Autopilot is on, each task that it claims needs a person's review. */
  reviewsClaims: z.boolean().optional(),
  tasks: z.array(taskSchema),
});

export interface Board {
  version: typeof boardVersion;
  counters: Record<string, number>;
  autopilot?: { remaining: number };
  reviewsClaims?: boolean;
  tasks: Task[];
}

export function emptyBoard(): Board {
  return { version: boardVersion, counters: {}, tasks: [] };
}

/** Where each task was last found. Tasks rarely change places, so this spares most searches, whatever the board. */
const places = new Map<string, number>();

export function findTask({ tasks }: Board, identifier: string): Task | undefined {
  const wanted = identifier.trim().toUpperCase();
  const guess = tasks[places.get(wanted) ?? -1];
  if (guess?.identifier === wanted) return guess;
  const place = tasks.findIndex((task) => task.identifier === wanted);
  if (place >= 0) places.set(wanted, place);
  return tasks[place];
}

export function tasksIn(board: Board, column: string): Task[] {
  return board.tasks.filter((task) => task.column === column).sort((a, b) => a.position - b.position);
}

/** Tasks that wait for a slot, the one that has waited longest first. */
export function queueOf(board: Board): Task[] {
  return board.tasks
    .filter(({ slot }) => slot?.held === false)
    .sort((a, b) => (a.slot?.since ?? 0) - (b.slot?.since ?? 0));
}

export function childrenOf(board: Board, goal: Task): Task[] {
  return board.tasks.filter(({ parent }) => parent === goal.identifier);
}

/** A goal's unfinished tasks, in the order of their cards. */
export function openChildrenOf(board: Board, task: Task): Task[] {
  const children = task.type === "goal" ? childrenOf(board, task) : [];
  return children.filter(({ archived }) => !archived).sort((a, b) => a.position - b.position);
}

/** A task's own dependencies, and those of its goal. */
export function dependenciesOf(board: Board, task: Task): string[] {
  const inherited = task.parent ? (findTask(board, task.parent)?.dependencies ?? []) : [];
  return [...new Set([...task.dependencies, ...inherited])];
}

/** The dependencies that are not done yet. A validator only needs its builder to have finished building. */
export function blockersOf(board: Board, task: Task): string[] {
  return dependenciesOf(board, task).filter((identifier) => {
    const dependency = findTask(board, identifier);
    if (identifier === task.validates && dependency?.built) return false;
    return !dependency?.archived;
  });
}
