import { longestTimerMs } from "../model/limits";
import { App } from "./app/app";
import { collectInLulls } from "./garbage";
import { runHeadless } from "./headless";
import { Journal } from "./journal";
import type { AppSpec, FromKeeper, Numbered, RunResult, Spec } from "./protocol";
import { Session, type Suspension } from "./session/session";
import { type Services, Stage } from "./stage";

export type Editor = (message: FromKeeper) => void;

/** In milliseconds. A restart stops one process and starts the next, and need not start a keeper in between. */
const linger = 3000;
/** While a start is still to come, however busy the machine is. */
const patience = 60_000;

/** Holds one board's agents and apps, for as long as it has any. */
export class Keeper {
  private readonly journal = new Journal();
  private readonly editors = new Set<Editor>();
  private readonly sessions = new Map<string, Session>();
  private readonly apps = new Map<string, App>();
  private readonly launches = new Set<Promise<unknown>>();
  private readonly runs = new Map<string, { abort: AbortController; editor: Editor; done: Promise<unknown> }>();
  private readonly noteWork = collectInLulls();
  private retirement: Suspension | undefined;
  private detachedMinutes = 0;
  private detached: NodeJS.Timeout | undefined;
  private leaving: NodeJS.Timeout | undefined;

  constructor(
    private readonly services: Services,
    private readonly leave: (kept: Numbered[]) => void,
  ) {
    // The editor that started it may be gone before it says hello.
    this.leaveIfDone(patience);
  }

  session(process: string): Session | undefined {
    return this.sessions.get(process);
  }

  tell(message: FromKeeper): void {
    this.noteWork();
    for (const editor of this.editors) editor(message);
  }

  /** Sends the signals that were kept, and resolves with the processes that are alive. */
  async attach(editor: Editor): Promise<string[]> {
    for (const kept of this.journal.kept) editor({ type: "signal", ...kept });
    this.editors.add(editor);
    clearTimeout(this.detached);
    this.suspendAll(this.retirement);
    this.leaveIfDone();
    await Promise.allSettled(this.launches);
    return [...this.sessions.keys(), ...this.apps.keys()];
  }

  detach(editor: Editor): void {
    if (!this.editors.delete(editor)) return;
    for (const run of this.runs.values()) if (run.editor === editor) run.abort.abort();
    if (this.editors.size > 0) return;
    const wait = Math.min(this.detachedMinutes * 60_000, longestTimerMs);
    this.detached = setTimeout(async () => {
      await Promise.allSettled(this.launches);
      if (this.editors.size > 0) return;
      this.suspendAll({ resume: false, evenWaiting: true });
      for (const app of this.apps.values()) void app.stop();
    }, wait);
    this.leaveIfDone();
  }

  acknowledge(process: string, number: number): void {
    this.journal.acknowledge(process, number);
    this.leaveIfDone();
  }

  retire(evenWaiting: boolean): void {
    this.retirement = { resume: true, evenWaiting };
    this.suspendAll(this.retirement);
  }

  async launch(spec: Spec): Promise<void> {
    if (this.sessions.has(spec.process)) return;
    this.detachedMinutes = spec.detachedMinutes;
    const emit = this.emitterFor(spec.process);
    const launch = Session.start(new Stage(spec, this.services), emit).then((session) =>
      this.sessions.set(spec.process, session),
    );
    this.launches.add(launch);
    await this.stayFor(launch, () => this.launches.delete(launch));
  }

  launchApp(spec: AppSpec): void {
    if (this.apps.has(spec.process)) return;
    clearTimeout(this.leaving);
    this.detachedMinutes = spec.detachedMinutes;
    this.apps.set(spec.process, new App(spec, this.services, this.emitterFor(spec.process)));
  }

  /** A headless run ends with the editor that asked for it, since no other could use its answer. */
  run(spec: Spec, editor: Editor): Promise<RunResult> {
    const { process } = spec;
    const abort = new AbortController();
    const show = (data: string): void => editor({ type: "output", process, data });
    const done = runHeadless(spec, this.services, abort.signal, show);
    this.runs.set(process, { abort, editor, done });
    return this.stayFor(done, () => this.runs.delete(process));
  }

  async stop(process: string): Promise<void> {
    const run = this.runs.get(process);
    run?.abort.abort();
    await Promise.allSettled([run?.done, this.sessions.get(process)?.stop(), this.apps.get(process)?.stop()]);
  }

  /** For a shutdown of the system: the sessions are suspended at once, and the signals saved. */
  async close(): Promise<void> {
    await Promise.all(
      [...this.sessions.keys(), ...this.runs.keys(), ...this.apps.keys()].map((process) => this.stop(process)),
    );
    this.leave(this.journal.kept);
  }

  private emitterFor(process: string): (signal: Numbered["signal"]) => void {
    const write = this.journal.writer(process);
    return (signal) => {
      if (signal.type === "exited") for (const held of [this.sessions, this.apps]) held.delete(process);
      this.tell({ type: "signal", ...write(signal) });
      if (signal.type === "exited") this.leaveIfDone();
    };
  }

  private suspendAll(suspension: Suspension | undefined): void {
    for (const session of this.sessions.values()) session.suspendBetweenTurns(suspension);
  }

  private stayFor<Result>(work: Promise<Result>, forget: () => void): Promise<Result> {
    clearTimeout(this.leaving);
    return work.finally(() => {
      forget();
      this.leaveIfDone();
    });
  }

  /** An agent whose HTTP hooks have failed is started again, and only this keeper knows to give it the relay. */
  private leaveIfDone(after = this.services.withoutHttp.size > 0 ? patience : linger): void {
    clearTimeout(this.leaving);
    if (this.sessions.size + this.launches.size + this.runs.size + this.apps.size > 0) return;
    if (this.editors.size > 0 && this.journal.kept.length > 0) return;
    this.leaving = setTimeout(() => this.leave(this.journal.kept), after);
  }
}
