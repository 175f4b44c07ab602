import { timeoutExitCode } from "../model/run";
import type { LifecycleGate } from "../model/workflow";

/** Stride's plugin applies the `timeout` of our answers, and its own message does not say where that comes from. */
export function howToRaiseLimit(gate: LifecycleGate): string {
  return `If it needs longer, ask the person to raise ${gate} in the editor's setting jidoka.gateTimeouts.`;
}

/** What an outside agent should do about a section of `.stride.md` that failed. */
export function adviceAfter(gate: LifecycleGate, exitCode: number): string {
  if (exitCode !== timeoutExitCode) return "Fix the cause, run it again and send the new result.";
  return `That is a timeout. ${howToRaiseLimit(gate)} Then run it again and send the new result.`;
}
