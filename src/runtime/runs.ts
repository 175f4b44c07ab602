import { randomUUID } from "node:crypto";
import { describeRun, type FinishedRun, type RunLabel, runFinished, runStarted } from "../engine/runs";
import { messageOf } from "../model/refusal";
import type { RunResult } from "../model/run";
import type { Core } from "./core";

/** A task's job that is under way. */
export interface JobScope {
  id: string;
  task: string;
  signal: AbortSignal;
}

/** A run that is under way. */
export interface RunScope extends JobScope {
  write(text: string): void;
}

export interface RunOptions extends RunLabel {
  task: string;
  parent?: AbortSignal;
  /** The id of a run that the board already shows as running. */
  resumed?: string;
}

/** Thrown where a failed run stops other work, so that the card can point to the run's output. */
export class RunFailure extends Error {
  readonly run: string;

  constructor(run: FinishedRun) {
    super(describeRun(run));
    this.run = run.id;
  }
}

export const cancelled: RunResult = { outcome: "cancelled", summary: "was cancelled" };

/** Shows a piece of work on the card as a run, with its output and a Cancel button. */
export function track(
  core: Core,
  options: RunOptions,
  work: (scope: RunScope) => Promise<RunResult>,
): Promise<FinishedRun> {
  const { task, parent, resumed, ...label } = options;
  const id = resumed ?? randomUUID();
  return core.jobs.start({ id, task, parent }, async (signal) => {
    if (signal.aborted && !resumed) return { ...label, ...cancelled, id };
    // On disk before the work starts: after a crash, this is how the board knows not to repeat it.
    if (!resumed) await core.state.record(runStarted, { task, id, ...label });
    const { write, close } = core.outputs.open(task, id);
    const result = await work({ id, task, signal, write }).catch((error): RunResult => {
      if (signal.aborted) return cancelled;
      write(`${messageOf(error)}\n`);
      return { outcome: "failed", summary: `failed: ${messageOf(error)}` };
    });
    await close();
    // Not awaited, so that it shares a save with whatever the caller makes of the result.
    core.detach(core.state.record(runFinished, { task, id, ...result }));
    return { ...label, ...result, id };
  });
}
