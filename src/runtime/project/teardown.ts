import { teardownFailed } from "../../engine/changes/worktree";
import { describeRun, succeeded } from "../../engine/runs";
import { messageOf } from "../../model/refusal";
import type { Core } from "../core";
import { runScriptOf, timeLimits } from "./set-up";
import { ensurePorts } from "./task-ports";

/** Runs the project's teardown in a worktree that is about to go. A failure is told, and stops nothing. */
export async function tearDown(core: Core, task: string, signal: AbortSignal): Promise<void> {
  const reason = await failureOf(core, task, signal).catch(messageOf);
  signal.throwIfAborted();
  if (reason) await core.state.record(teardownFailed, { task, reason });
}

async function failureOf(core: Core, task: string, signal: AbortSignal): Promise<string | undefined> {
  const { project, host } = core.ports;
  const { path, cwd = path } = core.task(task).worktree ?? {};
  const script = path && (await project.script("teardown", core.settings));
  if (!script || !cwd || !(await project.isWorktree(path))) return undefined;

  // Other ports may be another task's by now, and a teardown often ends whatever listens on them.
  await ensurePorts(core, task);
  // In case the worktree has to stay after all.
  await project.forgetSetUp(path);
  const named = { ...script, name: "worktree teardown", timeout: timeLimits.teardown };
  const run = await runScriptOf(core, task, named, cwd, signal);
  if (succeeded(run)) return undefined;

  // The run goes with its card, so the output has to be told now.
  const output = (await core.outputs.read(run.id)).trim();
  host.log(`The teardown of ${task} printed:\n${output}`);
  return `${describeRun(run)} ${output.split("\n").at(-1) ?? ""}`.trim();
}
