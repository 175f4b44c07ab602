import type { IPty } from "node-pty";
import type { Command } from "../../agents/adapter";
import type { AgentEvent, Verdict } from "../../agents/event";
import { oneLine } from "../../agents/text";
import { type Message, yieldRequest } from "../../model/session";
import { type Answer, conversationGone, type Signal } from "../../model/signal";
import type { TerminalSize } from "../client/terminals";
import type { HookCall } from "../endpoint";
import { HookWatch } from "../hook-watch";
import type { Stage } from "../stage";
import { Background } from "./background";
import { Events } from "./events";
import { Meter } from "./meter";
import { Observer } from "./observer";
import { Occupancy } from "./occupancy";
import { Outbox } from "./outbox";
import { startPty } from "./pty";
import { AgentTerminal } from "./terminal";
import { Turn } from "./turn";
import { Watch } from "./watch";

/** Why a session is to be suspended once its turn has ended. */
export interface Suspension {
  /** A newer keeper is to resume it. */
  resume: boolean;
  evenWaiting: boolean;
}

/** One agent in a terminal, from its launch to its exit. */
export class Session {
  readonly terminal: AgentTerminal;
  /** Resolves when the process and all that it started are gone. */
  readonly ended: Promise<void>;
  private readonly turn: Turn;
  private readonly outbox = new Outbox();
  private readonly events: Events;
  private readonly meter: Meter;
  private readonly observer: Observer;
  private readonly watch: Watch;
  private readonly hookWatch: HookWatch;
  private readonly background: Background;
  /** Unset where the state is only estimated, since such an agent never yields. */
  private readonly occupancy: Occupancy | undefined;
  private suspension: Suspension | undefined;
  private stopping: { resume: boolean } | undefined;
  /** Why the keeper has given up on the agent. */
  private reason: string | undefined;

  static async start(stage: Stage, emit: (signal: Signal) => void): Promise<Session> {
    const { adapter, spec } = stage;
    try {
      const isGone = spec.conversation && (await adapter.hasConversation?.(spec.conversation, spec)) === false;
      if (isGone) throw new Error(conversationGone);
      const command = await stage.set(
        (invocation) =>
          adapter.interactive(stage.promptFitsCommandLine ? invocation : { ...invocation, prompt: undefined }),
        (event, call): Promise<Verdict> => session.take(event, call),
      );
      const pty = await startPty(spec.program.file, command.args, { cwd: spec.cwd, env: command.env });
      const session: Session = new Session(stage, command, pty, emit);
      return session;
    } catch (error) {
      await stage.strike();
      throw error;
    }
  }

  private constructor(
    private readonly stage: Stage,
    command: Command,
    pty: IPty,
    private readonly emit: (signal: Signal) => void,
  ) {
    const { adapter, prompt } = stage;
    this.turn = new Turn((signal) => {
      // A CLI may take a message without printing a thing, and its turn must still come to an end.
      if (signal.type === "working") this.watch.changed();
      // Once it is being stopped, the CLI's last events would only undo what the board already knows.
      if (!this.stopping && !this.leavesSignedOut(signal)) emit(signal);
    });
    this.events = new Events(stage, this.turn, this.outbox, emit, command.answer);
    this.meter = new Meter(command.meter, emit, stage.services.log);
    this.terminal = new AgentTerminal(pty, () => {
      this.observer.sawOutput();
      this.watch.changed();
    });
    this.observer = new Observer(stage, this.terminal, this.turn, this.events, this.outbox);
    this.background = new Background(stage);
    const parts = { turn: this.turn, outbox: this.outbox, observer: this.observer, background: this.background };
    this.hookWatch = new HookWatch(stage, { ...parts, terminal: this.terminal }, emit, () => void this.stop(true));
    this.occupancy = adapter.abilities.turnEnd ? new Occupancy(parts, emit, stage.signal) : undefined;
    this.watch = new Watch({
      glance: () => this.glance(),
      quiet: () => {
        this.observer.quiet();
        this.watch.glanceSoon();
        void this.occupancy?.inspect();
        // A CLI writes down the cost of its last call only after the turn has ended.
        void this.meter.read();
      },
      still: () => {
        this.hookWatch.still();
        this.observer.still();
        void this.noticeStoppedCommands();
      },
    });
    this.ended = this.terminal.exited.then((code) => this.finish(code));

    stage.pid = this.terminal.pid;
    emit(stage.launched());
    if (prompt !== undefined && (command.sendPrompt || !stage.promptFitsCommandLine)) this.outbox.addOwn(prompt);
    else if (prompt !== undefined && !adapter.abilities.turnEnd) this.turn.work();
  }

  input(keys: string): void {
    this.hookWatch.sawKeys(keys);
    this.terminal.write(keys);
    this.observer.keyboard.press(keys);
    this.watch.changed();
  }

  resize(size: TerminalSize): void {
    this.observer.sawResize();
    this.terminal.resize(size);
  }

  setOutbox(messages: Message[]): void {
    this.outbox.replace(messages);
    if (this.outbox.hasNext && this.turn.isAtPrompt) this.watch.changed();
    else this.watch.glanceSoon();
  }

  setColumn(column: string): void {
    this.events.judge.column = column;
  }

  setAllowed(rules: string[]): void {
    this.events.judge.allowed = rules;
    this.turn.applyRules();
  }

  answer(request: string, answer: Answer): void {
    if (request === yieldRequest) void this.occupancy?.yieldIfFree(() => void this.stop());
    else if (request !== this.turn.background?.request.id) this.turn.answer(request, answer);
    else if (answer.allow) this.stopWaiting();
    else this.events.wait.waitOn();
  }

  /** Without a `suspension`, an earlier one is called off. */
  suspendBetweenTurns(suspension: Suspension | undefined): void {
    const wouldStartAgain = suspension?.resume && !this.stage.adapter.abilities.resume;
    if (!wouldStartAgain) this.suspension = suspension;
    // It stays with this keeper, unless the editor can no longer reach it there.
    else this.suspension = suspension.evenWaiting ? { ...suspension, resume: false } : undefined;
    this.watch.glanceSoon();
  }

  async stop(resume = false): Promise<void> {
    this.stopping = { resume };
    this.stage.abort();
    this.watch.end();
    await this.terminal.kill();
    await this.ended;
  }

  private async take(event: AgentEvent, call: HookCall): Promise<Verdict> {
    this.observer.sawEvent(event.hook_event_name);
    this.meter.take(event);
    this.watch.changed();
    await this.background.see(event);
    return this.events.take(event, call).finally(() => this.watch.changed());
  }

  private stopWaiting(): void {
    const { stage } = this;
    stage
      .track(this.events.stopWaiting())
      .catch((error) => stage.services.log(`Could not end the turn of ${stage.spec.name}: ${error}`))
      .finally(() => this.watch.changed());
  }

  /** No event tells that the person has stopped a background command in the terminal, and the agent is not woken. */
  private async noticeStoppedCommands(): Promise<void> {
    const { wait } = this.events;
    const awaited = this.turn.background;
    if (!wait.isForCommandsOnly || !this.observer.keyboard.wasUsedSince(wait.since)) return;
    if (!(await this.background.isAtWork()) && awaited === this.turn.background) this.stopWaiting();
  }

  /** A CLI that nobody is signed in to would hold its slot for nothing. */
  private leavesSignedOut(signal: Signal): boolean {
    const { adapter, isHeard } = this.stage;
    const hasBegun = isHeard && this.turn.phase !== "starting";
    const screen = signal.type === "waiting" && !hasBegun ? signal.request.detail : undefined;
    const said = signal.type === "turnEnded" && signal.outcome === "failed" ? signal.message : screen;
    if (said && adapter.signedOut?.test(said)) {
      this.reason ??= adapter.explain?.(said);
      void this.terminal.kill();
    }
    return this.reason !== undefined;
  }

  private glance(): void {
    const suspension = this.suspension;
    const isBetweenTurns =
      this.turn.isWaiting || this.turn.background?.isOverdue
        ? suspension?.evenWaiting
        : this.turn.phase === "idle" && !this.outbox.inFlight && !this.outbox.hasOwn;
    // An upgrade can wait for the person's draft.
    if (suspension && isBetweenTurns && (suspension.evenWaiting || this.observer.view() === "prompt")) {
      void this.stop(suspension.resume);
      return;
    }
    this.observer.glance();
    this.hookWatch.glance();
    this.occupancy?.glance();
  }

  /** A CLI may leave with code 0 when it is not trusted or not signed in, which must not pass for finished work. */
  private refusalIn(output: string): string | undefined {
    const { adapter, spec, prompt, isHeard } = this.stage;
    const isUnheard = adapter.hooks !== undefined && !isHeard && this.turn.phase === "starting";
    if (prompt === undefined || this.events.hasEndedTurn || (adapter.hooks && !isUnheard)) return undefined;
    return adapter.explain?.(output) ?? (isUnheard ? `${spec.name} exited before it took its prompt.` : undefined);
  }

  private async finish(code: number): Promise<void> {
    const { spec, adapter } = this.stage;
    const stopped = this.stopping !== undefined;
    const output = this.observer.output();
    const missedPrompt = !this.stage.promptFitsCommandLine && this.turn.phase === "starting";
    // Once it has begun, the same words would be part of the conversation.
    const isResuming = spec.conversation !== undefined && this.turn.phase === "starting";
    if (isResuming && adapter.lostConversation?.test(output)) this.reason ??= conversationGone;
    this.watch.end();
    this.hookWatch.end();
    this.events.wait.end();
    this.events.confirmStop();
    if (code === 0 && !missedPrompt) this.reason ??= this.refusalIn(output);
    if (!stopped && code === 0 && !this.reason && !adapter.abilities.turnEnd && this.turn.phase === "working") {
      await this.events.endByExit(this.observer.answer());
    }
    await this.terminal.kill();
    await this.meter.read();
    await this.events.close();
    await this.stage.strike();
    this.terminal.dispose(stopped ? undefined : code);

    const cause = adapter.explain?.(output) ?? oneLine(output.split("\n").slice(-4).join(" "), 400);
    const failure = code === 0 ? undefined : `${spec.name} exited with ${code}${cause ? `: ${cause}` : "."}`;
    const tooLong = `${spec.name} exited without its prompt, which is too long for a command line. Shorten the task's text.`;
    const reason = stopped ? undefined : (this.reason ?? failure ?? (missedPrompt ? tooLong : undefined));
    this.emit({ type: "exited", code, stopped, reason, resume: this.stopping?.resume || undefined });
  }
}
