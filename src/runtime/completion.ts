import { finish, hasRoundsLeft, setBack, submit } from "../engine/claims/completion";
import { needsStage } from "../engine/claims/stages";
import type { EffectOf } from "../engine/effects";
import type { MoveOutcome } from "../engine/moves/move";
import { section } from "../engine/prompts/brief";
import { gateAdvice, reviewAdvice, runReport } from "../engine/prompts/feedback";
import { describeRun, type FinishedRun } from "../engine/runs";
import type { Core } from "./core";
import { outcomeOf } from "./moves";
import { ask, review } from "./stages";
import { measure } from "./worktrees";

/** Work that is said to be complete meets its reviewer, then its gates. What fails goes back to the agent. */
export function complete(core: Core, { job, task }: EffectOf<"complete">): Promise<void> {
  return core.jobs.start({ id: job, task }, async (signal) => {
    const { column, claim, validates } = core.task(task);
    if (claim && !validates && needsStage(core.settings, core.task(task), "review")) {
      const { run, report } = await review(core, task, signal);
      signal.throwIfAborted();
      if (report?.verdict !== "approved") {
        const reason = `${task} is not complete yet: ${describeRun(run)}`;
        const advice = report && reviewAdvice(report);
        return core.state.record(setBack, { task, column, reason, advice, run: run.id });
      }
    }
    const changes = await measure(core, task);
    signal.throwIfAborted();
    const outcome = await outcomeOf(core, await core.state.record(submit, { task, filesChanged: changes?.paths }));
    await followUp(core, { task, column }, outcome, signal);
  });
}

export function goOnToDone(core: Core, { job, task }: EffectOf<"finish">): Promise<void> {
  return core.jobs.start({ id: job, task }, async (signal) => {
    const where = { task, column: core.task(task).column };
    await followUp(core, where, await outcomeOf(core, await core.state.record(finish, { task })), signal);
  });
}

async function followUp(
  core: Core,
  where: { task: string; column: string },
  { moved, reason = "", failure }: MoveOutcome,
  signal: AbortSignal,
): Promise<void> {
  if (moved) return;
  const advice = failure && (await adviceOn(core, where.task, failure, signal));
  signal.throwIfAborted();
  await core.state.record(setBack, { ...where, reason, advice, run: failure?.id });
}

async function adviceOn(
  core: Core,
  task: string,
  failure: FinishedRun,
  signal: AbortSignal,
): Promise<string | undefined> {
  // A person cancelled it, a landing has rounds of its own, and neither the set-up nor `.stride.md` is the agent's.
  const isForPerson =
    failure.needsSetUp ||
    failure.needsCheckout ||
    failure.outcome === "cancelled" ||
    failure.hook?.type === "land" ||
    (!failure.hook && failure.source !== "guards");
  if (isForPerson || !hasRoundsLeft(core, core.task(task))) return undefined;
  const output = await core.outputs.read(failure.id);
  const diagnosis = needsStage(core.settings, core.task(task), "diagnose")
    ? await ask(core, { task, stage: "diagnose", signal }, section("The gate", runReport(failure, output)))
    : undefined;
  return gateAdvice(failure, output, diagnosis);
}
