import type { RunResult } from "../../model/run";
import type { Core } from "../core";
import type { RunScope } from "../runs";
import type { SetUpFailure } from "./set-up";

/** The result of a script that never started, because the set-up before it failed. */
export async function blameFailedSetUp(core: Core, { write }: RunScope, failure: SetUpFailure): Promise<RunResult> {
  write(await core.outputs.read(failure.run));
  return { outcome: "failed", summary: `could not run: ${failure.message}`, needsSetUp: true };
}

/** A gate's failure as it is, unless the gate missed packages that no set-up has installed. */
export async function blameMissingSetUp(core: Core, { id, task }: RunScope, result: RunResult): Promise<RunResult> {
  const { project } = core.ports;
  const { path, cwd } = core.task(task).worktree ?? {};
  if (result.outcome !== "failed" || !path || !cwd) return result;
  if (!project.missesPackages({ path, cwd }, { ...result, output: await core.outputs.read(id) })) return result;
  if ((await project.script("setup", core.settings)) || !(await project.detect(core.settings)).setup) return result;
  const summary = `${result.summary}: its packages are not installed, because the project has no set-up yet`;
  return { ...result, summary, needsSetUp: true };
}
