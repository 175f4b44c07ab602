import type { Signal } from "../model/signal";
import type { Observer } from "./session/observer";
import type { Outbox } from "./session/outbox";
import type { AgentTerminal } from "./session/terminal";
import type { Turn } from "./session/turn";
import { httpFailure, type Stage } from "./stage";

/** In milliseconds. A CLI may look busy for a while before it takes a prompt, as when it starts its MCP servers. */
const longestSilence = 20_000;
/** For an agent that has exited or waits at a dialog, and so may never prove itself, more than this counts as work. */
const longestLoading = 3000;

/** A key or a paste that starts a slash command or a shell line, which is no prompt. */
const startsCommand = /^(?:.\[200~)?\s*[/!]/;

/** Tells the board when an agent in a terminal works without its hooks, and restarts one whose HTTP hooks fail. */
export class HookWatch {
  /** Where the prompt came from that no hook has followed yet. */
  private owed: "launch" | "board" | "person" | undefined;
  /** How long the agent has been seen at work on it, and the time of the last glance if it still was. */
  private busyFor = 0;
  private busyAt: number | undefined;
  private lastTyped: object | undefined;
  private isTypingCommand = false;
  private promptedAt: number | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly session: { turn: Turn; outbox: Outbox; observer: Observer; terminal: AgentTerminal },
    emit: (signal: Signal) => void,
    restart: () => void,
  ) {
    const { turn, outbox } = session;
    if (stage.prompt !== undefined) this.owed = "launch";
    stage.proof.on("call", () => {
      this.lastTyped = outbox.inFlight;
      this.expect(undefined);
    });
    stage.proof.on("prompt", () => {
      this.promptedAt = Date.now();
    });
    stage.proof.on("change", () => emit(stage.launched()));
    stage.proof.on("httpFailed", () => {
      if (stage.signal.aborted) return;
      // The board gives its own prompt to the next process. One that the person typed would be lost.
      if (turn.phase === "starting" || outbox.inFlight) restart();
      else void turn.ask({ kind: "terminal", summary: httpFailure });
    });
  }

  sawKeys(keys: string): void {
    const { turn, observer } = this.session;
    if (!turn.isAtPrompt) return;
    if (!observer.keyboard.hasDraft && keys !== "\r") this.isTypingCommand = startsCommand.test(keys);
    const submits =
      keys.endsWith("\r") && observer.view() !== "dialog" && (keys !== "\r" || observer.view() === "draft");
    if (submits && !this.isTypingCommand) this.expect("person");
  }

  glance(): void {
    const { outbox, observer } = this.session;
    if (outbox.inFlight?.kind === "text" && outbox.inFlight !== this.lastTyped) this.expect("board");
    this.lastTyped = outbox.inFlight;
    if (!this.isWaiting) return;
    this.countUpTo(longestSilence);
    this.busyAt = observer.view() === "busy" && observer.output() !== "" ? Date.now() : undefined;
  }

  still(): void {
    if (this.hasEndedUnheard()) this.stage.proof.sawSilence();
    if (!this.isWaiting) return;
    const { observer } = this.session;
    const view = observer.view();
    // A short turn may pass between two glances, but a message that has left the input box was taken.
    const wasTaken = this.busyFor > 0 || this.owed === "board";
    // A dialog at the start is the CLI's own. After some work, it is about a tool call.
    const hasBegun = this.owed === "launch" ? this.busyFor > longestLoading : wasTaken;
    const asksForTool = view === "dialog" && hasBegun && !this.stage.adapter.explain?.(observer.output());
    if ((view === "prompt" && wasTaken) || asksForTool) this.stage.proof.sawSilence();
    if (view === "draft" && this.owed === "person") this.expect(undefined);
  }

  /** The process has ended. Whatever it was seen to do without its hooks is in the worktree. */
  end(): void {
    if (this.isWaiting) this.countUpTo(longestLoading);
  }

  /** The turn is over, no hook has said so, and neither a key such as Esc nor a failed model call accounts for that. */
  private hasEndedUnheard(): boolean {
    const { turn, observer, terminal } = this.session;
    const { proof, adapter, calls } = this.stage;
    if (this.promptedAt === undefined || proof.hasHeardEnd || calls.size > 0) return false;
    if (turn.phase !== "working" || turn.isWaiting || observer.keyboard.wasUsedSince(this.promptedAt)) return false;
    return observer.view() === "prompt" && !adapter.failure?.(terminal.screen.text());
  }

  private countUpTo(limit: number): void {
    if (this.busyAt !== undefined) this.busyFor += Date.now() - this.busyAt;
    if (this.busyFor > limit) this.stage.proof.sawSilence();
  }

  private get isWaiting(): boolean {
    const { outbox } = this.session;
    // A first prompt that has yet to be typed is not owed an answer.
    return (
      this.owed !== undefined && this.stage.adapter.hooks !== undefined && !(this.owed === "launch" && outbox.hasOwn)
    );
  }

  private expect(owed: HookWatch["owed"]): void {
    this.owed = owed;
    this.busyFor = 0;
    this.busyAt = undefined;
  }
}
