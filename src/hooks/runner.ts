import type { Hook, HookType } from "../model/hook";
import { longestTimerMs } from "../model/limits";
import { messageOf } from "../model/refusal";
import { type RunResult, timeoutExitCode } from "../model/run";
import type { HookContext } from "./context";
import type { HookDefinition } from "./define";
import { definitions } from "./table";

/** Runs one hook under its time limit. It never rejects, and it resolves only when the hook has let go of its work. */
export async function runHook(hook: Hook, context: HookContext): Promise<RunResult> {
  const definition = definitions[hook.type] as HookDefinition<HookType>;
  const seconds = hook.timeout ?? definition.timeout;
  const expiry = new Error(`timed out after ${seconds} s`);
  let timer: NodeJS.Timeout | undefined;
  try {
    context.signal.throwIfAborted();
    if (definition.needsDirectory) await context.directory();
    if (seconds) timer = setTimeout(() => context.abort(expiry), Math.min(seconds * 1000, longestTimerMs));
    return await definition.run(hook, context);
  } catch (error) {
    if (context.signal.reason === expiry) {
      return {
        outcome: "timedOut",
        summary: expiry.message,
        ...(hook.type === "script" && { exitCode: timeoutExitCode }),
      };
    }
    if (context.signal.aborted) return { outcome: "cancelled", summary: "was cancelled" };
    context.write(`${messageOf(error)}\n`);
    return { outcome: "failed", summary: `failed: ${messageOf(error)}` };
  } finally {
    clearTimeout(timer);
  }
}
