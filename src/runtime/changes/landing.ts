import { callPerson, isMending, landingSource } from "../../engine/changes/landing";
import type { Occasion } from "../../model/changes";
import type { LandResult } from "../../model/operations";
import type { Core } from "../core";
import { type RunScope, track } from "../runs";
import { type Attempt, attemptLanding } from "./attempt";

/** Land, as a command or a card action. It is a run on the card, so it has output and can be cancelled. */
export async function landAlone(
  core: Core,
  identifier: string,
  parent?: AbortSignal,
  { isOrdered = false } = {},
): Promise<LandResult> {
  core.requireControl("Landing");
  const { identifier: task, mending } = core.task(identifier);
  const attempt: Attempt = { outcome: "refused", reason: "it was cancelled." };
  const label = { task, parent, label: "land", kind: "hook", source: landingSource, hook: { type: "land" } } as const;
  const run = await track(core, label, async (scope) => {
    Object.assign(attempt, await attemptLanding(core, scope, { as: "alone" }, isOrdered));
    if (hasSucceeded(attempt)) return { outcome: "passed", summary: attempt.reason };
    return { outcome: "failed", summary: `could not land the branch: ${attempt.reason}` };
  });

  const { outcome, reason } = attempt;
  if (outcome === "landed") return { landed: true };
  const message = outcome === "empty" ? `${task} ${reason}` : `${task} did not land: ${reason}`;
  // Nobody awaits the try that follows an agent's round, so there a refusal has to call the person too.
  const callsPerson = outcome === "failed" || (outcome === "refused" && mending && run.outcome !== "cancelled");
  if (callsPerson) await core.state.record(callPerson, { task, message, run: run.id });
  return { landed: false, reason: message };
}

/** The `land` hook. Among a column's hooks it waits out the agent's rounds, since the hooks after it depend on it. */
export async function landAsHook(core: Core, scope: RunScope, occasion: Occasion): Promise<LandResult> {
  const attempt = await attemptLanding(core, scope, occasion);
  if (attempt.outcome === "mending" && occasion.as === "hook") {
    const { task, signal } = scope;
    // If the hook is cancelled, the next attempt sees that at once and clears the landing away.
    await core.state.until(() => !isMending(core.task(task)), signal).catch(() => {});
    if (core.task(task).landing) return landAsHook(core, scope, occasion);
  }
  return { landed: hasSucceeded(attempt), reason: attempt.reason };
}

function hasSucceeded({ outcome }: Attempt): boolean {
  return outcome === "landed" || outcome === "empty";
}
