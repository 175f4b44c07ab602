import { runScript } from "../../hooks/script/run";
import { messageOf } from "../../model/refusal";
import type { RunResult } from "../../model/run";

/** Runs one of the project's scripts in a worktree that is no task's. It never rejects. */
export async function runLimited(
  command: string,
  seconds: number,
  { signal: cancel, ...options }: Omit<Parameters<typeof runScript>[1], "signal"> & { signal?: AbortSignal },
): Promise<RunResult> {
  const expiry = AbortSignal.timeout(seconds * 1000);
  try {
    const exitCode = await runScript(command, {
      ...options,
      signal: cancel ? AbortSignal.any([cancel, expiry]) : expiry,
    });
    return exitCode === 0 ? { outcome: "passed" } : { outcome: "failed", summary: `exited with ${exitCode}` };
  } catch (error) {
    if (cancel?.aborted) return { outcome: "cancelled", summary: "was cancelled" };
    if (expiry.aborted) return { outcome: "timedOut", summary: `timed out after ${seconds} s` };
    return { outcome: "failed", summary: `failed: ${messageOf(error)}` };
  }
}
