import { randomUUID } from "node:crypto";
import type { AgentEvent } from "../../agents/event";
import { oneLine } from "../../agents/text";
import { neverEnds } from "./never-ends";
import type { Outbox } from "./outbox";
import type { Turn } from "./turn";

type BackgroundTask = NonNullable<AgentEvent["background_tasks"]>[number];

/** How long background work may give no sign before the person is asked whether it is worth waiting for. */
export const patienceMinutes = 10;

/** Keeps a turn open when the agent has stopped only to wait for the commands, subagents or workflows that it started. */
export class BackgroundWait {
  /** When the latest wait began. */
  since = 0;
  private current: { stop: AgentEvent; tasks: BackgroundTask[] } | undefined;
  /** The tasks that the person has chosen not to wait for. They hold up no later turn either. */
  private readonly dismissed = new Set<string>();
  private awaited = new Set<string>();
  private callsAt = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly turn: Turn,
    private readonly outbox: Outbox,
  ) {}

  get isForCommandsOnly(): boolean {
    return this.current?.tasks.every(({ type }) => type === "shell") ?? false;
  }

  get hasDismissed(): boolean {
    return this.dismissed.size > 0;
  }

  /** False if this Stop leaves nothing to wait for. */
  begin(stop: AgentEvent): boolean {
    this.end();
    const tasks = (stop.background_tasks ?? []).filter(
      (task) => !this.dismissed.has(keyOf(task)) && !neverEnds(task.command ?? ""),
    );
    if (tasks.length === 0) return false;
    this.current = { stop, tasks };
    this.since = Date.now();
    // A monitor wakes the agent again and again, which must not put the question off for ever.
    if (tasks.some((task) => !this.awaited.has(keyOf(task)))) this.putOff();
    this.awaited = new Set(tasks.map(keyOf));
    this.keepWaiting();
    return true;
  }

  /** A subagent has done something. */
  renew(): void {
    this.waitOn(this.turn.background?.request.id);
  }

  /** Without an `id` it is a new request, since the person has answered the last. */
  waitOn(id?: string): void {
    if (!this.current) return;
    this.putOff();
    this.keepWaiting(id);
  }

  end(): void {
    clearTimeout(this.timer);
    this.current = undefined;
    this.outbox.holdsWorkflow = false;
    this.turn.waitFor(undefined);
  }

  /** Ends the wait for good, and returns the Stop that began it. */
  dismiss(): AgentEvent | undefined {
    const { stop, tasks = [] } = this.current ?? {};
    for (const task of tasks) this.dismissed.add(keyOf(task));
    this.end();
    return stop;
  }

  private keepWaiting(id: string = randomUUID()): void {
    const names = oneLine(this.current?.tasks.map(nameOf).join(" · ") ?? "", 200);
    const request = { id, kind: "background", summary: names } as const;
    this.outbox.holdsWorkflow = true;
    this.turn.waitFor({ request, isOverdue: false });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.putOff();
      this.turn.waitFor({ request, isOverdue: true });
    }, this.callsAt - Date.now()).unref();
  }

  private putOff(): void {
    this.callsAt = Date.now() + patienceMinutes * 60_000;
  }
}

function keyOf(task: BackgroundTask): string {
  return task.id ?? nameOf(task);
}

function nameOf({ type = "task", command, description }: BackgroundTask): string {
  return command ?? [type, description].filter(Boolean).join(": ");
}
