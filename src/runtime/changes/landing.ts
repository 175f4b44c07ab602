import { didNotLand, landingRun, requestLanding } from "../../engine/changes/landing";
import { isMending } from "../../engine/changes/landing-failure";
import type { EffectOf } from "../../engine/effects";
import type { Occasion } from "../../model/changes";
import type { LandResult } from "../../model/operations";
import type { Core } from "../core";
import { cancelled, type RunScope, track } from "../runs";
import { type Attempt, attemptLanding } from "./attempt";

/** Land, as a command. It resolves once the landing that the engine starts for it is over. */
export async function landTask(core: Core, task: string, signal?: AbortSignal): Promise<LandResult> {
  core.requireControl("Landing");
  const ticket = await core.state.command(requestLanding, { task });
  if (!("job" in ticket)) return ticket;
  const cancel = (): void => void core.jobs.cancel(ticket.job);
  if (signal?.aborted) cancel();
  signal?.addEventListener("abort", cancel);
  const result = await core.landings.get(ticket.job);
  signal?.removeEventListener("abort", cancel);
  return result ?? { landed: false, reason: didNotLand(task, "it was cancelled.") };
}

export function runLanding(core: Core, { job, task }: EffectOf<"land">): Promise<LandResult> {
  let attempt: Attempt | undefined;
  const result = track(core, { ...landingRun, task, resumed: job }, async (scope) => {
    attempt = await attemptLanding(core, scope, { as: "alone" });
    if (hasSucceeded(attempt)) return { outcome: "passed", summary: attempt.reason };
    if (attempt.outcome === "cancelled") return cancelled;
    return { outcome: "failed", summary: `could not land the branch: ${attempt.reason}` };
  })
    .then((run): LandResult => {
      if (attempt?.outcome === "landed") return { landed: true };
      if (attempt?.outcome === "empty") return { landed: false, reason: `${task} ${attempt.reason}` };
      return { landed: false, reason: didNotLand(task, attempt?.reason ?? `it ${run.summary}.`) };
    })
    .finally(() => core.landings.delete(job));
  core.landings.set(job, result);
  return result;
}

/** The `land` hook. Among a column's hooks it waits out the agent's rounds, since the hooks after it depend on it. */
export async function landAsHook(core: Core, scope: RunScope, occasion: Occasion): Promise<LandResult> {
  const { task, signal } = scope;
  const attempt = await attemptLanding(core, scope, occasion);
  if (attempt.outcome === "cancelled") signal.throwIfAborted();
  if (attempt.outcome === "mending" && occasion.as === "hook") {
    // If the hook is cancelled, the next attempt sees that at once and clears the landing away.
    await core.state.until(() => !isMending(core.task(task)), signal).catch(() => {});
    if (core.task(task).landing) return landAsHook(core, scope, occasion);
  }
  return { landed: hasSucceeded(attempt), reason: attempt.reason };
}

function hasSucceeded({ outcome }: Attempt): boolean {
  return outcome === "landed" || outcome === "empty";
}
