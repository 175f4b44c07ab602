import { worktreeReady } from "../../engine/changes";
import { rerunPassed } from "../../engine/moves/retry";
import { type FinishedRun, setUpSource, succeeded } from "../../engine/runs";
import type { Worktree } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Core } from "../core";
import { perform } from "../hooks";
import { RunFailure, track } from "../runs";
import { directoryOf } from "../worktrees";
import type { ProjectScript } from "./port";

/**
 * How much the caller depends on the set-up. `wanted` goes on when only a repeat of it fails: an agent has to start in
 * order to mend the lock file. `required` does not, and `again` runs it even if nothing has changed.
 */
export type SetUpNeed = "none" | "wanted" | "required" | "again";

export class SetUpFailure extends RunFailure {}

/** In seconds. */
export const timeLimits = { setup: 1800, teardown: 120 };

export const setUpLabel = "worktree set-up";

/** Runs the set-up if it is due. Call it in the worktree's lane. */
export async function setUpIfDue(
  core: Core,
  task: string,
  worktree: Worktree & { path: string; cwd: string },
  need: SetUpNeed,
  signal: AbortSignal,
): Promise<void> {
  const { project } = core.ports;
  const ready = (setUp: boolean): Promise<void> =>
    core.state.record(worktreeReady, { task, worktree: { ...worktree, setUp } });
  if (need === "none") return ready(worktree.setUp ?? false);

  const script = await project.script("setup", core.settings).catch(async (error: unknown) => {
    await ready(worktree.setUp ?? false);
    if (need === "wanted" && worktree.setUp) return undefined;
    const where = { task, label: setUpLabel, kind: "hook", source: setUpSource, parent: signal } as const;
    throw new SetUpFailure(await track(core, where, () => Promise.reject(error)));
  });
  const state = script ? await project.setUpState(worktree.path, script) : "current";
  const isDue = need === "again" || (state !== "current" && !(state === "broken" && need === "wanted"));
  await ready(state !== "missing");
  if (!script || !isDue) return;

  let run: FinishedRun | undefined;
  await project.setUp(worktree.path, script, async () => {
    run = await runScriptOf(
      core,
      task,
      { ...script, name: setUpLabel, timeout: timeLimits.setup },
      worktree.cwd,
      signal,
    );
    return succeeded(run);
  });
  if (run && succeeded(run)) return ready(true);
  signal.throwIfAborted();
  if (run && (need !== "wanted" || state === "missing")) throw new SetUpFailure(run);
}

export function runScriptOf(
  core: Core,
  task: string,
  { env, ...script }: ProjectScript & { name: string; timeout: number },
  directory: string,
  parent: AbortSignal,
): Promise<FinishedRun> {
  const to = core.column(core.task(task).column);
  return perform(core, {
    task,
    hook: { type: "script", ...script },
    kind: "hook",
    source: setUpSource,
    to,
    directory,
    env,
    parent,
  });
}

/** "Run Set-up Again". What a failed set-up held up goes on once it passes. */
export async function setUpAgain(core: Core, identifier: string): Promise<void> {
  core.requireControl("Setting a worktree up");
  const { identifier: task, worktree, discarding, error, runs } = core.task(identifier);
  if (!worktree || discarding) throw new Refusal(`${task} has no worktree to set up.`, "missing");
  if (!(await core.ports.project.script("setup", core.settings))) {
    throw new Refusal('This project has no set-up yet. "Jidoka: Set Up Project" proposes one.', "missing");
  }
  await core.jobs.start({ id: `set up ${task}`, task }, (signal) => directoryOf(core, task, signal, "again"));
  const failed = runs.find(({ id, source }) => id === error?.run && source === setUpSource);
  if (failed) await core.state.record(rerunPassed, { task, original: failed.id });
}
