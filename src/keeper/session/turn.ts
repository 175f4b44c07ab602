import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { AgentRequest } from "../../model/session";
import type { Answer, Signal } from "../../model/signal";
import type { Question } from "./question";

interface Open extends Question {
  id: string;
  /** A dialog has been on the screen since it was asked. */
  wasShown?: boolean;
  settle(answer?: Answer): void;
}

/** In milliseconds. The board saves each activity, which should not compete with the tool call that it tells of. */
const activityDelay = 250;

/** The answer to a request that `jidoka.agent.allow` covers, which is not the person's. */
export const byRule: Answer = { allow: true };

/** Where an agent is in its turn, and what it waits for. Each change is a signal. */
export class Turn {
  phase: "starting" | "working" | "idle" = "starting";
  /** Set while the agent is at its prompt, and only its background work keeps the turn open. */
  background: { request: AgentRequest; isOverdue: boolean } | undefined;
  private activity: string | undefined;
  private retrying: string | undefined;
  /** Set while the board has not heard of the latest activity. */
  private untold: NodeJS.Timeout | undefined;
  /** The card shows the first. */
  private open: Open[] = [];
  private offered: string[] | undefined;

  constructor(private readonly emit: (signal: Signal) => void) {}

  get isWaiting(): boolean {
    return this.open.length > 0;
  }

  get isAtPrompt(): boolean {
    return this.phase === "idle" || this.background !== undefined;
  }

  work(activity?: string): void {
    if (this.phase === "working" && (activity ?? this.activity) === this.activity) return;
    const wasWorking = this.phase === "working";
    this.phase = "working";
    this.activity = activity;
    if (wasWorking) this.announceSoon();
    else if (!this.isWaiting) this.announce();
  }

  waitFor(background: Turn["background"]): void {
    if (isDeepStrictEqual(background, this.background)) return;
    this.background = background;
    if (background) this.phase = "working";
    this.announceSoon();
  }

  /** `cause` is why a model call has failed, for as long as the CLI waits to try it again. */
  seeRetry(cause: string | undefined): void {
    if (cause === this.retrying) return;
    this.retrying = cause;
    this.announceSoon();
  }

  /** The agent is back at its prompt. `signals` say why. */
  rest(...signals: Signal[]): void {
    if (this.untold) this.announce();
    this.phase = "idle";
    this.retrying = undefined;
    const left = this.open.filter(({ agent }) => agent !== undefined);
    for (const open of this.open) if (!left.includes(open)) open.settle();
    this.open = left;
    for (const signal of signals) this.emit(signal);
    if (this.isWaiting) this.announce();
  }

  /** Resolves with nothing if the question is settled in the terminal, or `signal` aborts. */
  ask(question: Question, signal?: AbortSignal): Promise<Answer | undefined> {
    return new Promise((settle) => {
      if (signal?.aborted) return settle(undefined);
      const asked = { ...question, id: randomUUID(), settle };
      signal?.addEventListener("abort", () => this.withdraw((open) => open === asked));
      if (this.open.push(asked) === 1) this.announce();
    });
  }

  answer(id: string, answer: Answer): void {
    this.withdraw((open) => open.id === id && open.kind !== "terminal", answer);
  }

  /** Answers each request that the rules now cover. The one on the card may need fewer new rules than it did. */
  applyRules(): void {
    const [shown] = this.open;
    this.withdraw(({ allowance }) => allowance?.grant() ?? false, byRule);
    if (shown?.allowance && shown === this.open[0] && `${shown.allowance.offer()}` !== `${this.offered}`)
      this.announce();
  }

  withdraw(fits: (question: Open) => boolean, answer?: Answer): void {
    const [shown] = this.open;
    const settled = this.open.filter(fits);
    for (const open of settled) open.settle(answer);
    this.open = this.open.filter((open) => !settled.includes(open));
    if (this.open[0] !== shown) this.announce();
  }

  /** No hook tells that a dialog was answered in the terminal, and the tool that it allowed may run for minutes. */
  seeDialog(isShown: boolean): void {
    if (!isShown) this.withdraw(({ wasShown }) => wasShown === true);
    else for (const open of this.open) open.wasShown = open.kind === "permission" || open.kind === "terminal";
  }

  private announceSoon(): void {
    if (!this.isWaiting) this.untold ??= setTimeout(() => this.announce(), activityDelay).unref();
  }

  private announce(): void {
    clearTimeout(this.untold);
    this.untold = undefined;
    const [first] = this.open;
    if (!first) this.emit(this.progress());
    else if (first.plan !== undefined) this.emit({ type: "planned", plan: first.plan, request: first.id });
    else {
      const { id, kind, summary, detail, allowance } = first;
      this.offered = allowance?.offer();
      this.emit({ type: "waiting", request: { id, kind, summary, detail, rules: this.offered } });
    }
  }

  private progress(): Signal {
    const { phase, activity, retrying, background } = this;
    if (phase === "idle") return { type: "ready" };
    if (background?.isOverdue) return { type: "waiting", request: background.request };
    return {
      type: "working",
      activity,
      ...(retrying && { retrying }),
      ...(background && { background: background.request }),
    };
  }
}
