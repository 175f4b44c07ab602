import { combinedGateAdvice, conflictAdvice, hookAdvice, landsAgain } from "../../engine/changes/advice";
import {
  changedSinceApproval,
  landed,
  landingFailed,
  landingReached,
  markLanding,
  objectionToLanding,
} from "../../engine/changes/landing";
import { conflictsFound } from "../../engine/changes/worktree";
import { sentence } from "../../engine/history";
import { paragraphs } from "../../engine/prompts/brief";
import { runReport } from "../../engine/prompts/feedback";
import { describeRun } from "../../engine/runs";
import { isBusy } from "../../engine/sessions/messages";
import { GitError, nameFiles } from "../../git/errors";
import { land } from "../../git/landing/land";
import { openRepository } from "../../git/repository";
import { isUnlanded, type Occasion } from "../../model/changes";
import { messageOf, Refusal } from "../../model/refusal";
import type { Core } from "../core";
import type { RunScope } from "../runs";
import { measure } from "../worktrees";
import { workGates } from "./gates";
import { workplaceOf } from "./update";

export interface Attempt {
  /** `failed` is the work's own fault, and `mending` the same once the agent has it. `refused` has another cause. */
  outcome: "landed" | "empty" | "failed" | "mending" | "refused";
  /** The end of a sentence about the task. */
  reason: string;
  /** For the agent. */
  advice?: string;
  /** A gate failed because the worktree is not set up. */
  needsSetUp?: boolean;
  /** No gate had passed what landed. */
  unchecked?: boolean;
}

/** One try at landing. However it ends, the card no longer shows a landing under way, unless the agent has it. */
export function attemptLanding(core: Core, scope: RunScope, occasion: Occasion): Promise<Attempt> {
  const { id: run, task, signal, write } = scope;
  return core.lanes.run(`landing ${task}`, async () => {
    const attempt = await landWhenQuiet(core, scope).catch(explain);
    const { outcome, reason, advice, unchecked, needsSetUp } = attempt;
    if (unchecked || needsSetUp) await core.state.record(markLanding, { task, run, unchecked, needsSetUp });
    write(`${advice ?? reason}\n`);
    if (outcome === "landed" || outcome === "empty") return attempt;
    const setback = { ...occasion, task, reason, advice: advice && paragraphs(advice, landsAgain) };
    const isWithAgent = await core.state.record(landingFailed, setback);
    signal.throwIfAborted();
    return isWithAgent ? { outcome: "mending", reason: `${reason} Its agent has been asked to fix that.` } : attempt;
  });
}

async function landWhenQuiet(core: Core, scope: RunScope): Promise<Attempt> {
  const { task, signal } = scope;
  signal.throwIfAborted();
  if (core.task(task).worktree) await awaitTurnEnd(core, scope);
  const now = core.task(task);
  // The forge has the work. Landing it here as well would set the local base apart from the remote one.
  const isMerged = now.pullRequest?.state === "merged" && !isUnlanded(now);
  if (now.worktree && !isMerged) return landInGit(core, scope);
  await core.state.record(landed, { task });
  return nothingMoved(core, task);
}

async function awaitTurnEnd(core: Core, { task, signal, write }: RunScope): Promise<void> {
  refuseObjection(core, task);
  const wasBusy = isBusy(core.task(task));
  const before = core.task(task).changes?.tree;
  if (wasBusy) write("Waiting for the agent's turn to end.\n");
  await core.state.record(landingReached, { task, stage: "queued" });
  await core.state.until(() => objectionToLanding(core.task(task)) ?? !isBusy(core.task(task)), signal);
  if (wasBusy || core.task(task).pullRequest) await measure(core, task);
  if (!wasBusy) return;
  const now = core.task(task);
  const missedGates = now.checking && now.delivery && now.changes?.tree !== before;
  const objection = missedGates ? "its agent changed the work while the gates ran" : changedSinceApproval(now);
  if (objection) throw new Refusal(objection, "conflict");
}

async function landInGit(core: Core, { id: run, task, signal }: RunScope): Promise<Attempt> {
  const workplace = await workplaceOf(core, task, signal);
  const { base } = workplace;
  const gates = await workGates(core, task, signal);
  const landing = await land(await openRepository(core.folder), {
    ...workplace,
    hasPassed: gates.hasPassed,
    async check() {
      await core.state.record(landingReached, { task, stage: "checking" });
      return gates.check();
    },
    strategy: core.settings.land.strategy,
    async confirm(step) {
      refuseObjection(core, task);
      if (step === "advance") return;
      if (isBusy(core.task(task))) throw new Refusal("its agent has gone back to work", "conflict");
      await core.state.record(landingReached, { task, stage: "combining" });
    },
  });
  await measure(core, task).catch((error) => core.report(error));

  if (landing.outcome === "conflict") {
    await core.state.record(conflictsFound, { task, run, files: landing.files });
    const reason = `it conflicts with ${base} in ${nameFiles(landing.files)}.`;
    return { outcome: "failed", reason, advice: conflictAdvice(base, landing.files) };
  }
  if (landing.outcome === "failed") {
    const { failure } = landing;
    const reason = `together with ${base}, ${describeRun(failure)}`;
    if (failure.outcome === "cancelled") return { outcome: "refused", reason };
    if (failure.needsSetUp) return { outcome: "failed", reason, needsSetUp: true };
    const report = runReport(failure, await core.outputs.read(failure.id));
    return { outcome: "failed", reason, advice: combinedGateAdvice(base, report) };
  }
  const hasMoved = landing.from !== landing.to;
  await core.state.record(landed, { task, moved: hasMoved ? landing : undefined });
  return hasMoved ? hasLanded(core, task, `landed on ${base}`) : nothingMoved(core, task);
}

function explain(error: unknown): Attempt {
  const message = messageOf(error);
  if (error instanceof GitError && error.code === "hookRefused") {
    return { outcome: "failed", reason: "a git hook refused to commit its work.", advice: hookAdvice(message) };
  }
  return { outcome: "refused", reason: sentence(message) };
}

function hasLanded(core: Core, task: string, how: string): Attempt {
  const unchecked = core.task(task).landed?.unchecked;
  return { outcome: "landed", reason: `${how}${unchecked ? " with no check" : ""}.`, unchecked };
}

function nothingMoved(core: Core, task: string): Attempt {
  if (core.task(task).landed) return hasLanded(core, task, "had landed already");
  return { outcome: "empty", reason: "has no changes, so there is nothing to land." };
}

function refuseObjection(core: Core, task: string): void {
  const objection = objectionToLanding(core.task(task));
  if (objection) throw new Refusal(objection, "conflict");
}
