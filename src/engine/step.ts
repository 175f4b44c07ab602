import { createDraft, finishDraft, freeze, isDraft } from "immer";
import { type Board, findTask } from "../model/board";
import type { Config } from "../model/config";
import { Refusal } from "../model/refusal";
import type { Settings } from "../model/settings";
import { type Task, taskSchema } from "../model/task";
import { type Column, findColumn, type Workflow } from "../model/workflow";
import type { Effect } from "./effects";

/** All that the engine knows of the world besides the board. */
export interface World {
  now: number;
  config: Config;
  trusted: boolean;
  /** The user's checkout. */
  folder: string;
  /** Slots that other boards hold or wait for. */
  takenElsewhere: number;
  /** While tasks wait on other boards: how many slots this one may keep if they are to start. */
  share?: number;
  /** True if the folder is known to have no `.stride.md`. */
  readonly lacksStrideFile?: boolean;
  newId(): string;
  /** The id that an agent's other names stand for. */
  agentId(name: string): string;
}

/** A pure decision. It edits the step's tasks and adds effects; its result must hold no part of a task. */
export type Rule<Event, Result = void> = (step: Step, event: Event) => Result;

/** One decision in the making. Only the tasks that it edits are copied, so its cost hardly grows with the board. */
export class Step {
  readonly board: Board;
  readonly world: World;
  readonly settings: Settings;
  readonly workflow: Workflow;
  readonly effects: Effect[] = [];
  /** The tasks that this step may have changed. */
  readonly touched = new Set<Task>();
  private readonly before: Board;

  constructor(board: Board, world: World) {
    this.before = board;
    this.board = { ...board, tasks: [...board.tasks] };
    this.world = world;
    this.settings = world.config.settings;
    this.workflow = world.config.workflow;
  }

  /** A task of `board`, made writable. */
  edit(task: Task): Task {
    const latest = findTask(this.board, task.identifier) ?? task;
    if (this.touched.has(latest)) return latest;
    const draft = createDraft(latest);
    this.board.tasks[this.board.tasks.indexOf(latest)] = draft;
    this.touched.add(draft);
    return draft;
  }

  /** Puts a new task on the board, with its missing fields empty. */
  add(fields: Partial<Task>): Task {
    const task = taskSchema.parse(fields);
    this.board.tasks.push(task);
    this.touched.add(task);
    return task;
  }

  find(identifier: string): Task | undefined {
    const task = findTask(this.board, identifier);
    return task && this.edit(task);
  }

  task(identifier: string): Task {
    const task = this.find(identifier);
    if (!task) throw new Refusal(`There is no task "${identifier}" on this board.`, "missing");
    return task;
  }

  column(key: string): Column {
    const column = findColumn(this.workflow.columns, key);
    if (column) return column;
    const names = this.workflow.columns.map(({ name }) => name).join(", ");
    throw new Refusal(`There is no column "${key}". The columns are: ${names}.`, "missing");
  }

  /** Undefined if the task's column has vanished from the settings. */
  columnOf(task: Task): Column | undefined {
    return this.workflow.columns.find(({ id }) => id === task.column);
  }

  emit(effect: Effect): void {
    this.effects.push(effect);
  }

  /** The next board: the very same object if nothing changed. */
  finish(): Board {
    const { before } = this;
    const tasks = this.board.tasks.map((task) => {
      if (!this.touched.has(task)) return task;
      return isDraft(task) ? finishDraft(task) : freeze(task, true);
    });
    const sameTasks = tasks.length === before.tasks.length && tasks.every((task, at) => task === before.tasks[at]);
    return sameTasks && this.board.autopilot === before.autopilot ? before : { ...this.board, tasks };
  }
}
