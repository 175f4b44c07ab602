import type { Abilities, Command } from "../../agents/adapter";
import type { AgentEvent, Verdict } from "../../agents/event";
import { oneLine } from "../../agents/text";
import { describeCall } from "../../agents/tools";
import { Judge } from "../../guards/judge";
import { messageOf } from "../../model/refusal";
import type { Signal } from "../../model/signal";
import type { HookCall } from "../endpoint";
import type { Stage } from "../stage";
import { BackgroundWait } from "./background-wait";
import { Completion } from "./completion";
import type { Outbox } from "./outbox";
import { permit } from "./permit";
import type { Turn } from "./turn";

/** Follows a session's events: has each one judged, moves the turn on, and holds the agent while a person decides. */
export class Events {
  readonly judge: Judge;
  readonly wait: BackgroundWait;
  hasEndedTurn = false;
  /** The agent itself has stopped, and has left subagents at work. */
  hasLeftSubagents = false;
  private readonly can: Abilities;
  private readonly completion = new Completion();
  private conversation: string | undefined;
  /** A Stop that the screen has yet to confirm. */
  private stop: AgentEvent | undefined;
  /** Cancels the checks of a turn that was ended without its background work. */
  private lateChecks: AbortController | undefined;
  private missesHooks = false;
  private owesSessionEnd = false;

  constructor(
    private readonly stage: Stage,
    private readonly turn: Turn,
    private readonly outbox: Outbox,
    private readonly emit: (signal: Signal) => void,
    private readonly answerIn: NonNullable<Command["answer"]> = (screen) => screen,
  ) {
    this.can = stage.adapter.abilities;
    this.wait = new BackgroundWait(turn, outbox);
    this.judge = new Judge(stage.spec, {
      headless: false,
      ask: (question, signal) => turn.ask({ ...question, kind: "guard" }, signal),
      fail: (reason) => emit({ type: "failed", reason }),
      log: stage.services.log,
    });
  }

  async take(event: AgentEvent, call: Pick<HookCall, "signal" | "envFile">): Promise<Verdict> {
    if (this.missesHooks) this.emit(this.stage.launched(false));
    this.missesHooks = false;
    if (event.hook_event_name === "PermissionRequest") {
      return permit(event, call.signal, this.turn, this.judge).finally(() => this.wait.renew());
    }
    this.notice(event);
    // Its checks would judge half of the work.
    if (event.hook_event_name === "Stop" && this.wait.begin(event)) return {};
    const verdict = await this.judge.decide(event, call);
    if (verdict.decision !== "deny") this.completion.see(event, this.stage.spec.task?.identifier);
    if (!call.signal.aborted) this.follow(event, verdict);
    return verdict;
  }

  /** It was started with a prompt on its command line. */
  get hasPromptAlready(): boolean {
    return this.stage.prompt !== undefined && !this.outbox.hasOwn;
  }

  /** An event is overdue, and none has ever come. */
  missHooks(output: string): void {
    const summary = `The hooks of ${this.stage.spec.name} do not reach Jidoka. Allow them, and restart the session.`;
    if (!this.missesHooks) this.emit(this.stage.launched(true));
    this.missesHooks = true;
    void this.turn.ask({ kind: "terminal", summary, detail: output.slice(-2000) });
  }

  /** Runs the SessionEnd hooks of a CLI that has no such event, or was ended before it could send it. */
  async close(): Promise<void> {
    const { spec, signal } = this.stage;
    const event = { session_id: this.conversation, cwd: spec.cwd, reason: "other" };
    if (this.owesSessionEnd) await this.take({ hook_event_name: "SessionEnd", ...event }, { signal });
  }

  /** The agent can take a prompt. If its first one is still to be typed, it is not idle for the board. */
  ready(): void {
    this.turn.rest(...(this.outbox.hasOwn ? [] : [{ type: "ready" } as const]));
  }

  /** For a CLI that gives no signals: its silence stands for a Stop, so that validation holds for it too. */
  async estimateEnd(output: string): Promise<void> {
    const { spec, conversation: session_id, signal } = this.stage;
    let answer: string | undefined;
    try {
      answer = this.answerIn(output);
    } catch (error) {
      return this.end("failed", oneLine(this.stage.adapter.explain?.(messageOf(error)) ?? messageOf(error), 600));
    }
    await this.take({ hook_event_name: "Stop", session_id, cwd: spec.cwd, last_assistant_message: answer }, { signal });
  }

  /** A CLI that does its task and exits has ended a turn, and cannot be asked to mend what its checks find. */
  async endByExit(output: string): Promise<void> {
    await this.estimateEnd(output);
    const feedback = this.outbox.hasOwn && this.outbox.take();
    if (feedback)
      this.emit({ type: "failed", reason: `The agent left before its checks passed. ${oneLine(feedback.text, 400)}` });
  }

  /** Ends the turn without its background work. The agent has had its reply to the Stop, so what the checks find is typed. */
  async stopWaiting(): Promise<void> {
    const stop = this.wait.dismiss();
    if (!stop) return;
    this.lateChecks = new AbortController();
    const signal = AbortSignal.any([this.stage.signal, this.lateChecks.signal]);
    const verdict = await this.judge.decide({ ...stop, background_tasks: [] }, { signal });
    if (signal.aborted) return;
    const goOn = reasonToGoOn(verdict);
    if (verdict.halt !== undefined) this.end("interrupted", verdict.halt);
    else if (goOn !== undefined) this.typeFeedback(goOn);
    else this.end("done", stop.last_assistant_message ?? undefined);
  }

  delivered(): void {
    const message = this.outbox.arrived();
    if (message) this.emit({ type: "delivered", message });
    this.turn.work();
    this.turn.withdraw(({ kind, agent }) => kind === "terminal" && agent === undefined);
  }

  private notice(event: AgentEvent): void {
    const { turn } = this;
    const isOwn = event.agent_id === undefined;
    if (!isOwn) this.wait.renew();
    else if (/^(UserPromptSubmit|PreToolUse)$/.test(event.hook_event_name)) this.goOn();
    switch (event.hook_event_name) {
      case "SessionStart":
      case "SessionEnd":
        this.owesSessionEnd = event.hook_event_name === "SessionStart";
        break;
      case "UserPromptSubmit":
        this.confirmStop();
        this.delivered();
        break;
      case "PreToolUse":
        if (isOwn) this.stop = undefined;
        // A subagent that the person has stopped waiting for does not open the turn again.
        if (isOwn || turn.phase !== "idle" || !this.wait.hasDismissed) turn.work(describeCall(event));
        break;
      case "Stop":
        this.stop = undefined;
        this.hasLeftSubagents = event.background_tasks?.some(({ type }) => type !== "shell") ?? false;
        break;
      case "PreCompact":
        turn.work("Compacting the conversation");
        break;
      case "PostToolUse":
      case "PostToolUseFailure":
        turn.withdraw((open) => {
          const isAnswered = open.call === undefined ? open.kind === "terminal" : open.call === describeCall(event);
          if (isAnswered && open.kind === "plan") this.emit({ type: "planAccepted" });
          return isAnswered;
        });
        break;
      case "Notification":
        if (turn.isWaiting || !/^(permission_prompt|elicitation_dialog)$/.test(event.notification_type ?? "")) break;
        void turn.ask({ kind: "terminal", summary: oneLine(event.message ?? "A dialog is open in the terminal.") });
        break;
      case "Interrupt":
        this.end("interrupted");
        break;
      case "StopFailure":
        this.end("failed", event.last_assistant_message ?? undefined);
        break;
    }
  }

  /** The agent itself is at work again. */
  private goOn(): void {
    this.hasLeftSubagents = false;
    this.lateChecks?.abort();
    this.wait.end();
  }

  private follow(event: AgentEvent, verdict: Verdict): void {
    const { decision, reason, halt } = verdict;
    const name = event.hook_event_name;
    if (name === "SessionStart") {
      this.turn.withdraw(({ kind }) => kind === "terminal");
      if (this.turn.phase === "starting" && this.stage.adapter.hooks?.announcesStart && !this.hasPromptAlready)
        this.ready();
      return;
    }
    if (event.agent_id !== undefined || !/^(UserPromptSubmit|P\w+ToolUse|Stop)$/.test(name)) return;
    if (name === "UserPromptSubmit" && decision === "deny") this.end("failed", `The prompt was refused: ${reason}`);
    else if (halt !== undefined) this.end("interrupted", halt);
    else {
      this.remember(event.session_id);
      if (name === "Stop") this.stopped(event, reasonToGoOn(verdict));
    }
  }

  private stopped(event: AgentEvent, goOn: string | undefined): void {
    if (goOn !== undefined && !this.can.stopVeto) this.typeFeedback(goOn);
    else if (goOn !== undefined) this.turn.work("Answering its checks");
    else {
      this.stop = event;
      if (!this.stage.adapter.hooks?.mayGoOn) this.confirmStop();
    }
  }

  private typeFeedback(text: string): void {
    this.outbox.addOwn(text);
    this.turn.rest();
  }

  get isStopping(): boolean {
    return this.stop !== undefined;
  }

  confirmStop(): void {
    if (this.stop) this.end("done", this.stop.last_assistant_message ?? undefined);
  }

  end(outcome: "done" | "interrupted" | "failed", message?: string): void {
    this.wait.end();
    this.hasEndedTurn = true;
    this.stop = undefined;
    const isPlan = outcome === "done" && this.judge.mode === "plan" && !this.can.planExit;
    const plan: Signal[] = isPlan && message ? [{ type: "planned", plan: message }] : [];
    this.turn.rest(...plan, ...this.completion.unanswered(), { type: "turnEnded", outcome, message });
  }

  private remember(id: string | undefined): void {
    if (!this.can.resume || id === undefined || id === this.conversation) return;
    this.conversation = id;
    this.emit({ type: "conversation", id });
  }
}

function reasonToGoOn({ decision, reason, context }: Verdict): string | undefined {
  return decision === "deny" ? (reason ?? "Go on.") : context;
}
