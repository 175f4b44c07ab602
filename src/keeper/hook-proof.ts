import { EventEmitter, once } from "node:events";
import type { AgentEvent } from "../agents/event";

/** In milliseconds. Both calls for a prompt start together, and the relay is by far the slower. */
const httpPatience = 3000;

/**
 * What one agent process has shown of its hooks. A setting, a policy or the person can cut them off at any time, so this
 * goes only by the calls that arrive.
 */
export class HookProof extends EventEmitter<{ call: []; prompt: []; change: []; httpFailed: [] }> {
  /** Whether any hook has called. */
  isHeard = false;
  /** The end of a turn or of the session was the last thing reported, so the hooks have lasted. */
  hasHeardEnd = false;
  /** A prompt came through the relay and not over HTTP. */
  hasHttpFailed = false;
  /** Whether there has been a gap, even one that has closed since. */
  hadGap = false;
  /** `silent`: the agent worked, and no hook called. `unasked`: its hooks call, but a tool ran without asking. */
  private gap: "silent" | "unasked" | undefined;
  /** How many more calls of each tool have been asked about than have run. */
  private readonly asked = new Map<string | undefined, number>();
  /** How many prompts have come over HTTP whose witness has yet to call. */
  private unwitnessed = 0;

  get hasGap(): boolean {
    return this.gap !== undefined;
  }

  sawCall(): void {
    this.isHeard = true;
    if (this.gap === "silent") this.setGap(undefined);
    this.emit("call");
  }

  sawEvent({ hook_event_name: name, tool_name: tool }: AgentEvent): void {
    const asked = this.asked.get(tool) ?? 0;
    if (name === "PreToolUse") {
      this.asked.set(tool, asked + 1);
      this.hasHeardEnd = false;
      this.setGap(undefined);
    } else if (name === "PostToolUse") {
      if (asked > 0) this.asked.set(tool, asked - 1);
      else this.setGap("unasked");
    } else if (name === "UserPromptSubmit") {
      this.hasHeardEnd = false;
      this.unwitnessed++;
      this.emit("prompt");
    } else if (/^(Stop|StopFailure|Interrupt|SessionEnd)$/.test(name)) this.hasHeardEnd = true;
  }

  sawSilence(): void {
    this.setGap(this.gap ?? "silent");
  }

  /** The relay reports a prompt that is also being sent over HTTP. Resolves with whether it arrives that way. */
  async witness(): Promise<boolean> {
    if (this.unwitnessed === 0)
      await once(this, "prompt", { signal: AbortSignal.timeout(httpPatience) }).catch(() => {});
    if (this.unwitnessed > 0) {
      this.unwitnessed--;
      return true;
    }
    this.hasHttpFailed = true;
    this.emit("httpFailed");
    return false;
  }

  private setGap(gap: HookProof["gap"]): void {
    if (gap === this.gap) return;
    this.gap = gap;
    this.hadGap = true;
    this.emit("change");
  }
}
