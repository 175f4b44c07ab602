import type { Verdict } from "../event";

/** How long a CLI waits for a hook's reply, in seconds. A question on the card may wait over a weekend. */
export const hookTimeout = 7 * 24 * 3600;

/** The name under which the relay reports a prompt that is also sent over HTTP, to show whether HTTP works. */
export const witnessEvent = "Witness";

/** Whether this is some CLI's name for the event that comes before a tool call, and can refuse it. */
export function isToolGate(event: string): boolean {
  return /^(PreToolUse|BeforeTool)$/i.test(event);
}

/** PowerShell sets no exit code for a program that it cannot find, so a missing relay would let the call through. */
export function inPowerShell(event: string, command: string): string {
  return isToolGate(event) ? `$global:LASTEXITCODE = 2; & ${command}` : `& ${command}`;
}

/** An object with one entry for each of a CLI's events. */
export function forEvents<Entry>(names: readonly string[], entry: (name: string) => Entry): Record<string, Entry> {
  return Object.fromEntries(names.map((name) => [name, entry(name)]));
}

/** After a tool call, a refusal is more for the model to read. */
export function feedbackOf({ decision, reason, context }: Verdict): string | undefined {
  return [decision === "deny" && reason, context].filter(Boolean).join("\n\n") || undefined;
}
