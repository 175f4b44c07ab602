import type { Effect } from "../engine/effects";
import { jobFailed } from "../engine/recovery";
import { messageOf } from "../model/refusal";
import { abandon } from "./abandon";
import { endApp, launchApp } from "./app";
import { arrive } from "./arrival";
import { removeAttachment } from "./attachments";
import { changeEffects } from "./changes";
import { complete, goOnToDone } from "./completion";
import type { Core } from "./core";
import { Cancelled } from "./jobs";
import { check, runAfterGoal } from "./moves";
import { RunFailure } from "./runs";
import { launch, stop } from "./sessions";
import { measure } from "./worktrees";

export type EffectHandlers<Effects extends { type: string }> = {
  [Type in Effects["type"]]: (core: Core, effect: Extract<Effects, { type: Type }>) => Promise<unknown>;
};

function handlers(): EffectHandlers<Effect> {
  return {
    check,
    arrive,
    complete,
    launch,
    stop,
    startApp: launchApp,
    stopApp: endApp,
    finish: goOnToDone,
    afterGoal: runAfterGoal,
    abandon: (core, { task }) => abandon(core, task),
    cancel: (core, { job }) => core.jobs.cancel(job),
    notify: async (core, { notice }) => core.notices.emit(notice),
    measure: async (core, { task }) => core.detach(measure(core, task)),
    async answer(core, { process, request, answer }) {
      await core.connected;
      await core.ports.agents.answer(process, request, answer);
    },
    discard: (core, { runs, attachments }) =>
      Promise.all([
        ...runs.map((run) => core.outputs.remove(run)),
        ...attachments.map((file) => removeAttachment(core.folder, file)),
      ]),
    ...changeEffects,
  };
}

/** An effect that breaks off puts its reason on the card, so that nothing fails in silence. */
export function carryOut(core: Core, effect: Effect): void {
  const handle = handlers()[effect.type] as (core: Core, effect: Effect) => Promise<unknown>;
  const onFailure = async (error: unknown): Promise<void> => {
    if (error instanceof Cancelled) return;
    core.report(error);
    const subject = effect.type === "check" ? effect.move : effect;
    const task = "task" in subject ? subject.task : undefined;
    const job = "job" in effect ? effect.job : undefined;
    const run = error instanceof RunFailure ? error.run : undefined;
    if (task) await core.state.record(jobFailed, { task, job, run, reason: messageOf(error) });
  };
  core.detach(handle(core, effect).catch(onFailure));
}
