import { oneLine } from "../../agents/text";
import { combinedGateAdvice, conflictAdvice, hookAdvice, landsAgain } from "../../engine/changes/advice";
import { landed, landingGoesOn, objectionToLanding } from "../../engine/changes/landing";
import { type LandingFailure, landingFailed } from "../../engine/changes/landing-failure";
import { sentence } from "../../engine/history";
import { paragraphs } from "../../engine/prompts/brief";
import { runReport } from "../../engine/prompts/feedback";
import { describeRun, type FinishedRun } from "../../engine/runs";
import { isBusy } from "../../engine/sessions/messages";
import { GitError, nameFiles } from "../../git/errors";
import { isUnlanded, type Occasion } from "../../model/changes";
import type { Landing, LandingOrder } from "../../model/landing";
import { messageOf, Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Core } from "../core";
import { withSlot } from "../headless";
import type { RunScope } from "../runs";
import { measure } from "../worktrees";
import { hasUnapprovedChanges, OutdatedApproval, refuseIfUnapproved } from "./approval";
import { workGates } from "./gates";
import { workplaceOf } from "./update";

/** `reason` is the end of a sentence about the task. `mending` is a failure that the agent has been asked to fix. */
export type Attempt = LandingFailure | { outcome: "landed" | "empty" | "mending"; reason: string };

/** One try at landing. However it ends, the card no longer shows a landing under way, unless the agent has it. */
export function attemptLanding(core: Core, scope: RunScope, occasion: Occasion): Promise<Attempt> {
  const { id: run, task, signal, write } = scope;
  return core.lanes.run(`landing ${task}`, async () => {
    const attempt = await landWhenQuiet(core, scope).catch((error) => explain(error, signal));
    if (!isFailure(attempt)) {
      write(`${attempt.reason}\n`);
      return attempt;
    }
    write(`${attempt.advice ?? attempt.reason}\n`);
    const advice = attempt.advice && paragraphs(attempt.advice, landsAgain);
    // A conflict is found just after a look at the approval, and has changed the files itself.
    const hasChanged = !!advice && !attempt.conflicts && (await hasUnapprovedChanges(core, task));
    const failure = { ...attempt, ...occasion, task, run, advice, hasChanged };
    const isWithAgent = await core.state.record(landingFailed, failure);
    if (!isWithAgent) return attempt;
    return { outcome: "mending", reason: `${attempt.reason} Its agent has been asked to fix that.` };
  });
}

function isFailure(attempt: Attempt): attempt is LandingFailure {
  return ["failed", "refused", "cancelled"].includes(attempt.outcome);
}

async function landWhenQuiet(core: Core, scope: RunScope): Promise<Attempt> {
  const { id: run, task, signal } = scope;
  signal.throwIfAborted();
  if (core.task(task).worktree) {
    await core.state.record(landingGoesOn, { task, run, stage: "queued" });
    await awaitTurnEnd(core, scope);
  }
  const now = core.task(task);
  // The forge has the work. Landing it here as well would set the local base apart from the remote one.
  const isMerged = now.pullRequest?.state === "merged" && !isUnlanded(now);
  if (now.worktree && !isMerged) return landInGit(core, scope);
  await core.state.record(landed, { task, run });
  return nothingMoved(core, task);
}

async function awaitTurnEnd(core: Core, { task, signal, write }: RunScope): Promise<void> {
  const wasBusy = isBusy(core.task(task));
  const before = core.task(task).changes?.tree;
  if (wasBusy) write("Waiting for the agent's turn to end.\n");
  await core.state.until(() => objectionToLanding(core.task(task)) ?? !isBusy(core.task(task)), signal);
  if (wasBusy || core.task(task).pullRequest) await measure(core, task);
  const { checking, delivery, changes } = core.task(task);
  if (wasBusy && checking && delivery && changes?.tree !== before) {
    throw new Refusal("its agent changed the work while the gates ran", "conflict");
  }
}

class GatesChanged extends Error {}

async function landInGit(core: Core, scope: RunScope): Promise<Attempt> {
  const { id: run, task, signal } = scope;
  const workplace = await workplaceOf(core, task, signal);
  const { base } = workplace;
  const gates = await workGates(core, task, signal);
  const goOn = (stage?: Task["landing"]): Promise<void> => core.state.record(landingGoesOn, { task, run, stage });
  const order: LandingOrder<FinishedRun> = {
    ...workplace,
    hasPassed: gates.hasPassed,
    check: (tree) => goOn("checking").then(() => gates.check(tree)),
    strategy: core.settings.land.strategy,
    onWait(waitsFor) {
      scope.write(`Waiting: ${waitsFor}\n`);
      return core.state.record(landingGoesOn, { task, run, stage: "queued", waitsFor });
    },
    async beforeTry() {
      await goOn("combining");
      if (isBusy(core.task(task))) throw new Refusal("its agent has gone back to work", "conflict");
      await refuseIfUnapproved(core, task);
    },
    async beforeAdvance(tree) {
      await refuseIfUnapproved(core, task, tree);
      if (!(await gates.areCurrent())) throw new GatesChanged();
      await goOn();
    },
  };
  const land = (): Promise<Landing<FinishedRun>> => core.ports.worktrees.land(order);
  // The slot comes before the place in the base's queue, or those behind it there could hold every slot for good.
  const landing = await (gates.needsSlot ? withSlot(core, scope, land) : land()).catch((error) => {
    if (!(error instanceof GatesChanged)) throw error;
  });
  if (!landing) return landInGit(core, scope);
  await measure(core, task).catch((error) => core.report(error));

  if (landing.outcome === "conflict") {
    const reason = `it conflicts with ${base} in ${nameFiles(landing.files)}.`;
    return { outcome: "failed", reason, conflicts: landing.files, advice: conflictAdvice(base, landing.files) };
  }
  if (landing.outcome === "markers") {
    const reason = `it has conflict markers in ${nameFiles(landing.files)}.`;
    return { outcome: "failed", reason, advice: conflictAdvice(base, landing.files) };
  }
  if (landing.outcome === "failed") {
    const { failure } = landing;
    const reason = `together with ${base}, ${describeRun(failure)}`;
    if (failure.outcome === "cancelled") return signal.aborted ? cancelled : { outcome: "refused", reason };
    if (failure.needsSetUp) return { outcome: "failed", reason, needsSetUp: true };
    if (failure.needsCheckout) return { outcome: "failed", reason };
    const report = runReport(failure, await core.outputs.read(failure.id));
    return { outcome: "failed", reason, advice: combinedGateAdvice(base, report) };
  }
  const hasMoved = landing.from !== landing.to;
  await core.state.record(landed, { task, run, moved: hasMoved ? landing : undefined });
  return hasMoved ? hasLanded(core, task, `landed on ${base}`) : nothingMoved(core, task);
}

const cancelled: LandingFailure = { outcome: "cancelled", reason: "it was cancelled." };

function explain(error: unknown, signal: AbortSignal): LandingFailure {
  // A card that returns from Done for review calls this very landing off, and that is not the cause to give.
  if (signal.aborted && !(error instanceof OutdatedApproval)) return cancelled;
  const message = messageOf(error);
  if (error instanceof GitError && error.code === "nested") {
    return { outcome: "failed", reason: sentence(message), advice: hookAdvice(message) };
  }
  if (error instanceof GitError && error.code === "hookRefused") {
    return { outcome: "failed", reason: sentence(oneLine(message, 200)), advice: hookAdvice(message) };
  }
  // The message is the person's: the agent can change neither the card's title nor the setting.
  if (error instanceof GitError && error.code === "messageRefused") {
    return { outcome: "failed", reason: `${sentence(message)} Edit the card's title, or jidoka.land.message.` };
  }
  return { outcome: "refused", reason: sentence(message) };
}

function hasLanded(core: Core, task: string, how: string): Attempt {
  return { outcome: "landed", reason: `${how}${core.task(task).landed?.unchecked ? " with no check" : ""}.` };
}

function nothingMoved(core: Core, task: string): Attempt {
  if (core.task(task).landed) return hasLanded(core, task, "had landed already");
  return { outcome: "empty", reason: "has no changes, so there is nothing to land." };
}
