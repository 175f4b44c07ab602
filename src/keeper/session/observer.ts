import type { View } from "../../agents/adapter";
import { oneLine } from "../../agents/text";
import type { Stage } from "../stage";
import { showsDialog } from "./dialog";
import type { Events } from "./events";
import { Keyboard } from "./keyboard";
import type { Letter, Outbox } from "./outbox";
import type { AgentTerminal } from "./terminal";
import type { Turn } from "./turn";
import { typeLetter } from "./typing";
import type { Watcher } from "./watch";

const heldUp = { kind: "terminal", summary: "A message waits behind a draft or a menu in the terminal." } as const;

/** Does what a person in front of the terminal would: sees what no hook tells, and types when the agent can take it. */
export class Observer implements Watcher {
  readonly keyboard = new Keyboard();
  /** A slash command was typed, which may or may not start a turn. */
  private ranCommand = false;
  private mayEnterAgain = false;
  private redrawsUntil = 0;
  /** When the latest prompt was given. Zero once the box has been cleared of it, which is tried only once. */
  private ownTextSince = Date.now();

  constructor(
    private readonly stage: Stage,
    private readonly terminal: AgentTerminal,
    private readonly turn: Turn,
    private readonly events: Events,
    private readonly outbox: Outbox,
  ) {}

  view(): View {
    const screen = this.terminal.screen.text();
    // The spinner in the title is then the subagents', and the agent itself can take a message.
    if (this.events.hasLeftSubagents) screen.title = "";
    const seen = this.stage.adapter.look?.(screen);
    if (seen) return seen;
    if (showsDialog(screen)) return "dialog";
    return this.keyboard.hasDraft ? "draft" : "prompt";
  }

  /** The rows that are not empty. */
  output(): string {
    return withoutFrames(this.terminal.screen.text().lines).filter(Boolean).join("\n");
  }

  /** What stands for the last message of a CLI that reports none. A plan is seldom as short as the screen. */
  answer(): string {
    if (this.events.judge.mode !== "plan") return this.output();
    return withoutFrames(this.terminal.screen.linesOfTurn()).join("\n").trim();
  }

  sawOutput(): void {
    const isEcho = this.keyboard.hasDraft || Date.now() < this.redrawsUntil;
    if (!this.stage.adapter.abilities.turnEnd && this.turn.phase === "idle" && !isEcho) this.turn.work();
  }

  sawResize(): void {
    this.redrawsUntil = Date.now() + 500;
  }

  sawEvent(name: string): void {
    if (name === "UserPromptSubmit") this.ranCommand = false;
  }

  glance(): void {
    const { turn, outbox, events } = this;
    if (events.isStopping && this.view() !== "busy") events.confirmStop();
    if (turn.phase === "working") turn.seeRetry(this.stage.adapter.retrying?.(this.terminal.screen.text()));
    if (turn.isWaiting) {
      const view = this.view();
      turn.seeDialog(view === "dialog");
      if (view === "prompt" || !outbox.hasNext) turn.withdraw(({ summary }) => summary === heldUp.summary);
    }
    if (!turn.isAtPrompt || turn.isWaiting || !outbox.hasNext || this.keyboard.isInUse) return;
    const view = this.view();
    const letter = view === "prompt" && outbox.take();
    if (letter) void this.type(letter);
    else if (view === "draft") this.clearOwnDraft();
  }

  quiet(): void {
    const { turn, events, stage } = this;
    if (turn.isWaiting || stage.calls.size > 0) return;
    const view = this.view();
    if (view === "busy") return;
    if (turn.isAtPrompt) this.unblock(view);
    else if (view === "dialog") this.reportDialog();
    else if (turn.phase === "starting" && !events.hasPromptAlready) {
      if (!stage.adapter.hooks?.announcesStart) events.ready();
    } else if (!stage.adapter.abilities.turnEnd) void stage.track(events.estimateEnd(this.answer()));
    else if (this.ranCommand) events.ready();
    this.ranCommand &&= turn.phase === "working";
  }

  still(): void {
    const { turn, events, stage } = this;
    events.confirmStop();
    if (turn.isWaiting || stage.calls.size > 0) return;
    // A screen that cannot be read counts as busy, which must not hide a message that was never taken.
    if (this.view() === "busy" && !(turn.isAtPrompt && this.outbox.inFlight)) return;
    const owesEvent = turn.phase === "starting" || this.outbox.inFlight !== undefined;
    if (owesEvent && stage.adapter.hooks && (!stage.isHeard || stage.proof.hasGap) && this.output() !== "")
      events.missHooks(this.output());
    else if (this.outbox.inFlight) {
      // Another Enter could answer a dialog, so this is left to the person.
      void turn.ask({ kind: "terminal", summary: "A message was typed, but not taken. Send it in the terminal." });
    } else if (turn.isAtPrompt && this.outbox.hasNext && this.view() !== "prompt") void turn.ask(heldUp);
    else if (turn.phase === "working" && !turn.background && stage.adapter.look) {
      // Some turns end with no event: on Esc, on a failed model call, or through one of the user's own hooks.
      const failure = stage.adapter.failure?.(this.terminal.screen.text());
      events.end(failure ? "failed" : "interrupted", failure);
    }
  }

  /** A prompt that a hook refused is put back in the box. If the person has touched no key, it is not their draft. */
  private clearOwnDraft(): void {
    if (!this.keyboard.wasUsedSince(this.ownTextSince)) this.terminal.write(this.stage.adapter.clearKeys ?? "");
    this.ownTextSince = 0;
  }

  /** Sees to what keeps a message from an agent that is idle. */
  private unblock(view: View): void {
    if (view === "dialog" && this.outbox.hasNext) this.reportDialog();
    // A CLI that needs a pause before Enter takes it as a line break when it is slow. The text is then still in its box.
    if (view === "draft" && this.mayEnterAgain && this.outbox.inFlight && !this.keyboard.hasDraft) {
      this.terminal.write("\r");
    }
    this.mayEnterAgain = false;
  }

  private reportDialog(): void {
    const output = this.output();
    // A CLI that is still loading has drawn nothing.
    if (output === "") return;
    const rows = output.split("\n").slice(-8);
    const question = rows.findLast((row) => row.includes("?")) ?? rows.at(-1);
    const fallback = this.stage.adapter.look ? "A dialog is open in the terminal." : question;
    const summary = oneLine(this.stage.adapter.explain?.(output) ?? fallback ?? "");
    void this.turn.ask({ kind: "terminal", summary, detail: output.slice(-2000) });
    this.turn.seeDialog(true);
  }

  private async type(letter: Letter): Promise<void> {
    const { adapter } = this.stage;
    this.ownTextSince = Date.now();
    this.terminal.screen.markTurn();
    await typeLetter(letter, this.terminal, adapter);
    this.ranCommand = letter.kind === "command";
    this.mayEnterAgain = adapter.enterDelay !== undefined;
    // Otherwise the agent's own UserPromptSubmit is the receipt.
    if (this.ranCommand || !adapter.abilities.followUp) this.events.delivered();
  }
}

function withoutFrames(lines: string[]): string[] {
  return lines.map((line) => line.replace(/[\u2500-\u259f]/g, "").trimEnd());
}
