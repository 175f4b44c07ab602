import { expire, nextDeadline } from "../../src/engine/claims/deadlines";
import { decide } from "../../src/engine/decide";
import type { Effect, EffectOf } from "../../src/engine/effects";
import { arrived, hookEnded } from "../../src/engine/moves/arrival";
import { checked, type MoveTicket } from "../../src/engine/moves/move";
import { type FinishedRun, runFinished, runStarted } from "../../src/engine/runs";
import { slotsDecided } from "../../src/engine/sessions/queue";
import { signalled } from "../../src/engine/sessions/signals";
import type { Rule } from "../../src/engine/step";
import { createTasks } from "../../src/engine/tasks/create";
import { moveTaskOrGoal } from "../../src/engine/tasks/goals";
import { emptyBoard, findTask, queueOf, tasksIn } from "../../src/model/board";
import { draftSchema } from "../../src/model/brief";
import { parseConfig } from "../../src/model/config";
import type { Hook } from "../../src/model/hook";
import { isRunning } from "../../src/model/session";
import type { Signal } from "../../src/model/signal";
import { type Actor, agentStateOf } from "../../src/model/task";

export const columns = [
  { id: "todo", name: "Todo", role: "backlog" },
  { id: "ready", name: "Ready", role: "ready" },
  { id: "plan", name: "Plan", role: "doing", permissionMode: "plan", planExitTarget: "build" },
  { id: "build", name: "Build", role: "doing" },
  { id: "check", name: "Check", role: "review", autoCommand: "Review {{title}}." },
  { id: "hold", name: "Hold", role: "review", autoSpawn: false },
  { id: "done", name: "Done", role: "done" },
];

/** The usual columns, some of them changed. */
export function columnsWith(changes: Record<string, object>) {
  return columns.map((column) => ({ ...column, ...changes[column.id] }));
}

export function configOf(settings: object = {}) {
  const { config, problems } = parseConfig(settings);
  if (!config) throw new Error(problems.join("\n"));
  return config;
}

export const failedGate: FinishedRun = {
  id: "run",
  kind: "gate",
  source: "after_doing",
  label: "npm test",
  outcome: "failed",
  summary: "exited with 1",
};

/** The engine alone. Slots are granted in order and gates pass, unless `holdGates` is on; nothing else is carried out. */
export class Scenario {
  board = emptyBoard();
  /** Those of the latest action. */
  effects: Effect[] = [];
  /** How the latest move was decided. */
  outcome: MoveTicket | undefined;
  now = 1_000_000;
  trusted = true;
  holdGates = false;
  /** Leaves it to the test to say whether an agent that is asked for its slot yields. */
  holdYields = false;
  private config = configOf({ columns });
  private readonly checks = new Map<string, EffectOf<"check">>();
  private ids = 0;
  private signals = 0;

  configure(settings: object) {
    this.config = configOf({ columns, ...settings });
    return this;
  }

  apply<Event, Result>(rule: Rule<Event, Result>, event: Event): Result {
    this.effects = [];
    return this.step(rule, event);
  }

  do<Event>(rule: Rule<Event, unknown>, event: Event) {
    this.apply(rule, event);
    return this;
  }

  add(...drafts: (string | object)[]) {
    const parsed = drafts.map((draft) =>
      draftSchema.parse({ title: "A task", ...(typeof draft === "string" ? { column: draft } : draft) }),
    );
    return this.do(createTasks, { drafts: parsed, by: "person" });
  }

  move(task: string, column: string, more: { by?: Actor; before?: string; override?: boolean } = {}) {
    this.outcome = undefined;
    const ticket = this.apply(moveTaskOrGoal, { task, column, by: "person", ...more });
    this.outcome ??= ticket;
    return this;
  }

  gatesDecide(task: string, failure?: FinishedRun) {
    const { job, move } = this.checks.get(task) as EffectOf<"check">;
    this.outcome = this.apply(checked, { job, move, failure });
    return this;
  }

  hookFails(task: string, hook: Hook) {
    const { column, arriving } = this.task(task);
    const run: FinishedRun = { ...failedGate, kind: "hook", source: column, hook };
    this.do(runStarted, { ...run, task }).do(runFinished, { ...run, task });
    return this.do(hookEnded, { task, job: arriving?.id ?? "", run });
  }

  hooksEnd(task: string) {
    return this.do(arrived, { task, job: this.task(task).arriving?.id ?? "" });
  }

  says(task: string, ...signals: Signal[]) {
    const process = this.task(task).session?.process?.id ?? "";
    this.effects = [];
    for (const signal of signals) this.step(signalled, { process, number: ++this.signals, signal });
    return this;
  }

  agentWorks(task: string) {
    return this.says(
      task,
      { type: "launched", pid: 7 },
      { type: "conversation", id: `talk-${task}` },
      { type: "working" },
    );
  }

  turnEnds(task: string, message = "Done.") {
    const delivered = this.task(task).messages.map(({ id }): Signal => ({ type: "delivered", message: id }));
    return this.says(task, ...delivered, { type: "turnEnded", outcome: "done", message });
  }

  agentExits(task: string, code = 0) {
    return this.says(task, { type: "exited", code, stopped: Boolean(this.task(task).session?.process?.stopping) });
  }

  /** Lets time pass, with a step at each deadline and at no other time, as the runtime's timer gives. */
  after(seconds: number) {
    const end = this.now + seconds * 1000;
    const next = () => nextDeadline(this.board, this.config.settings, this.now) ?? Infinity;
    this.effects = [];
    for (let due = next(); due <= end; due = next()) {
      this.now = Math.max(this.now, due);
      this.step(expire, undefined);
    }
    this.now = end;
    return this;
  }

  task(identifier: string) {
    const task = findTask(this.board, identifier);
    if (!task) throw new Error(`There is no ${identifier}.`);
    return task;
  }

  state(task: string) {
    return agentStateOf(this.task(task));
  }

  messages(task: string) {
    return this.task(task).messages.map(({ text }) => text);
  }

  cardsIn(column: string) {
    return tasksIn(this.board, column).map(({ identifier }) => identifier);
  }

  effectsOf<Type extends Effect["type"]>(type: Type) {
    return this.effects.filter((effect): effect is EffectOf<Type> => effect.type === type);
  }

  /** What the latest action did to processes, such as `["stop W1", "launch W2"]`. */
  get processes() {
    return this.effects.flatMap((effect) =>
      effect.type === "launch" || effect.type === "stop" ? `${effect.type} ${effect.task}` : [],
    );
  }

  get askedToYield() {
    return this.board.tasks.filter(({ session }) => isRunning(session) && session?.process?.askedToYield !== undefined);
  }

  get gates() {
    return this.effectsOf("check").flatMap(({ checkpoints }) => checkpoints.map(({ source }) => source));
  }

  get notices() {
    return this.effectsOf("notify").map(({ notice }) => notice.text);
  }

  private step<Event, Result>(rule: Rule<Event, Result>, event: Event): Result {
    const { now, config, trusted } = this;
    const newId = () => `id${++this.ids}`;
    const world = { now, config, trusted, newId, folder: "/repo", takenElsewhere: 0, agentId: (name: string) => name };
    const { board, effects, result } = decide(this.board, rule, event, world);
    this.board = board;
    this.effects.push(...effects);
    for (const effect of effects) {
      if (effect.type !== "check") continue;
      this.checks.set(effect.move.task, effect);
      if (!this.holdGates) this.outcome = this.step(checked, { job: effect.job, move: effect.move });
    }
    this.grantSlots();
    const process = this.holdYields ? undefined : this.askedToYield[0]?.session?.process?.id;
    if (process) this.step(signalled, { process, number: ++this.signals, signal: { type: "yielded" } });
    return result;
  }

  private grantSlots() {
    const free =
      this.config.settings.agent.maxConcurrentSessions - this.board.tasks.filter(({ slot }) => slot?.held).length;
    const queue = queueOf(this.board);
    if (!queue.some(({ slot }, place) => place < free || !slot?.refused)) return;
    this.step(
      slotsDecided,
      queue.map(({ identifier, slot }, place) => ({
        task: identifier,
        since: slot?.since ?? 0,
        granted: place < free,
      })),
    );
  }
}

export function aBoard(settings: object = {}) {
  return new Scenario().configure(settings);
}

export function slots(maxConcurrentSessions: number, more: object = {}) {
  return { agent: { maxConcurrentSessions, ...more } };
}
