import { rerunPassed } from "../../engine/moves/retry";
import { type FinishedRun, setUpSource, succeeded } from "../../engine/runs";
import type { Worktree } from "../../model/changes";
import { messageOf, Refusal } from "../../model/refusal";
import type { Core } from "../core";
import { perform } from "../hooks";
import { RunFailure, track } from "../runs";
import { directoryOf } from "../worktrees";
import type { ProjectScript } from "./port";

/**
 * How much the caller depends on the set-up. `wanted` goes on when only a repeat of it fails: an agent has to start in
 * order to mend the lock file. `required` does not, and `again` runs it even if nothing has changed.
 */
export type SetUpNeed = "wanted" | "required" | "again";

export class SetUpFailure extends RunFailure {}

/** In seconds. */
export const timeLimits = { setup: 1800, teardown: 120 };

export const setUpLabel = "worktree set-up";

type Place = Worktree & { path: string; cwd: string };

interface Due {
  wasSetUp: boolean;
  /** What has to run, or why that cannot be told. Absent if nothing is due. */
  script?: ProjectScript | Error;
  /** Whether a failure stops the caller. */
  isNeeded?: boolean;
}

export async function setUpDue(core: Core, { path, setUp = false }: Place, need: SetUpNeed): Promise<Due> {
  const { project } = core.ports;
  try {
    const script = await project.script("setup", core.settings);
    if (!script) return { wasSetUp: true };
    const state = await project.setUpState(path, script);
    const wasSetUp = state !== "missing";
    const canWait = need !== "again" && (state === "current" || (state === "broken" && need === "wanted"));
    return canWait ? { wasSetUp } : { wasSetUp, script, isNeeded: need !== "wanted" || !wasSetUp };
  } catch (error) {
    return setUp && need === "wanted" ? { wasSetUp: true } : { wasSetUp: setUp, script: new Error(messageOf(error)) };
  }
}

/** Runs what is due, in the worktree's lane. Resolves with true if a set-up ran and passed. */
export async function setUp(
  core: Core,
  task: string,
  { path, cwd }: Place,
  { script, isNeeded }: Due,
  signal: AbortSignal,
): Promise<boolean> {
  if (!script) return false;
  if (script instanceof Error) {
    const where = { task, label: setUpLabel, kind: "hook", source: setUpSource, parent: signal } as const;
    throw new SetUpFailure(await track(core, where, () => Promise.reject(script)));
  }
  let failure: FinishedRun | undefined;
  await core.ports.project.setUp(path, script, async () => {
    const run = await runScriptOf(core, task, { ...script, name: setUpLabel, timeout: timeLimits.setup }, cwd, signal);
    failure = succeeded(run) ? undefined : run;
    return !failure;
  });
  signal.throwIfAborted();
  if (failure && isNeeded) throw new SetUpFailure(failure);
  return !failure;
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
