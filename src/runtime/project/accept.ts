import { isDeepStrictEqual } from "node:util";
import { sentence } from "../../engine/history";
import { retryTask } from "../../engine/moves/retry";
import { settingsFor, timeLimitFor } from "../../engine/project";
import { definedIn } from "../../engine/tasks/create";
import { nameFiles } from "../../git/errors";
import type { ProjectNeeds, Trial, TrialStep } from "../../model/project";
import { messageOf, Refusal } from "../../model/refusal";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { isActive } from "../../model/workflow";
import type { Core } from "../core";
import { allowAlways } from "../permissions";
import { directoryOf } from "../worktrees";
import { showTrial, TrialRunner } from "./trial";

/** Accept: tries the proposal in a fresh worktree, and puts it in force unless its set-up fails. */
export async function setUpProject(core: Core, edits: Partial<ProjectNeeds>, parent?: AbortSignal): Promise<Trial> {
  core.requireControl("Setting the project up");
  if (core.trial && !core.trial.conclusion) throw new Refusal("The project is being tried already.", "conflict");
  showTrial(core, { steps: [], inForce: false, conclusion: undefined });
  try {
    const conclusion = await core.jobs.start({ id: "trial", parent }, (signal) => accept(core, edits, signal));
    return showTrial(core, { conclusion });
  } catch (error) {
    const standing = core.trial?.inForce ? "The proposal is in force." : "The proposal is not in force.";
    // The lines that follow are the script's, which its step shows.
    showTrial(core, { conclusion: [sentence(messageOf(error).split(":\n")[0] ?? ""), standing] });
    throw error;
  }
}

/** A card that starts just after Accept should get what was accepted. */
export function trialSettled(core: Core, signal: AbortSignal): Promise<unknown> {
  return core.state.until(() => !core.trial || core.trial.inForce || core.trial.conclusion, signal);
}

async function accept(core: Core, edits: Partial<ProjectNeeds>, signal: AbortSignal): Promise<string[]> {
  const { project } = core.ports;
  const before = core.settings;
  const proposal = await project.detect(before);
  const needs = { ...proposal, ...definedIn(edits) };
  const onlyTool = { ...before.worktree, copyFiles: [], scriptsFrom: proposal.tool?.name ?? ("" as const) };
  const settings = settingsFor(before, proposal, needs, await project.filesToCopy({ ...before, worktree: onlyTool }));
  const [setup, teardown] = await Promise.all([
    project.script("setup", settings),
    project.script("teardown", settings),
  ]);

  const trial = await TrialRunner.start(core, settings);
  const { path } = trial.worktree;
  try {
    if (setup)
      await project.setUp(path, setup, async () => refuseIfFailed(await trial.run("setup", setup, signal), signal));
    await putInForce(core, before, settings, needs);
    return await check(core, trial, needs, signal);
  } finally {
    if (teardown)
      await trial
        .run("teardown", teardown)
        .then(() => project.forgetSetUp(path))
        .catch((error) => core.report(error));
    await trial.worktree.release().catch((error) => core.report(error));
  }
}

function refuseIfFailed({ outcome, summary, output }: TrialStep, signal: AbortSignal): true {
  signal.throwIfAborted();
  if (outcome === "passed") return true;
  const ending = output.trim().split("\n").slice(-12).join("\n");
  throw new Refusal(`In a fresh worktree, the set-up ${summary}${ending ? `:\n${ending}` : "."}`);
}

async function putInForce(core: Core, before: Settings, after: Settings, needs: ProjectNeeds): Promise<void> {
  const { host, project } = core.ports;
  for (const section of ["gates", "worktree"] as const) {
    const earlier: Record<string, unknown> = before[section];
    for (const [name, value] of Object.entries(after[section])) {
      if (!isDeepStrictEqual(value, earlier[name])) await host.updateSetting(`${section}.${name}`, value);
    }
  }
  await allowAlways(core, project.permissions(needs));
  showTrial(core, { inForce: true });
  for (const task of core.state.board.tasks) {
    if (task.worktree?.path && isActive(core.column(task.column).role)) core.detach(catchUp(core, task));
  }
}

/** Sets up a worktree that was made before, and retries the gate that failed for want of that. */
async function catchUp(core: Core, { identifier: task, error, runs }: Task): Promise<void> {
  await core.jobs.start({ id: `set up ${task}`, task }, (signal) => directoryOf(core, task, signal, "required"));
  const wasWaiting = runs.some(({ id, needsSetUp }) => id === error?.run && needsSetUp);
  if (wasWaiting && core.task(task).error?.run === error?.run) await core.state.command(retryTask, { task });
}

/** Tests that fail stay the gate: without one, work would land unchecked, and a card may be there to mend them. */
async function check(core: Core, trial: TrialRunner, needs: ProjectNeeds, signal: AbortSignal): Promise<string[]> {
  const run = async (name: "test" | "lint"): Promise<TrialStep | undefined> => {
    const command = needs[name]?.trim();
    const step = command ? await trial.run(name, { command, env: {} }, signal) : undefined;
    signal.throwIfAborted();
    return step;
  };

  const tests = await run("test");
  const limit = timeLimitFor(core.settings, tests?.outcome === "timedOut" ? 0 : (tests?.durationMs ?? 0));
  if (limit !== core.settings.gateTimeouts.after_doing) {
    await core.ports.host.updateSetting("gateTimeouts.after_doing", limit);
  }
  await run("lint");

  const stray = await trial.worktree.strayFiles();
  return [
    !tests && "There are no tests, so nothing checks a card's work before it lands.",
    tests?.outcome === "passed" &&
      `A card's work must pass the tests, within ${limit} s, before review and before it lands.`,
    tests &&
      tests.outcome !== "passed" &&
      `The tests fail on ${trial.worktree.base} as it is. They are the gate, so no card passes until they are mended.`,
    stray.length > 0 &&
      `The scripts change or leave files that git does not ignore, which would land with every card: ${nameFiles(stray)}.`,
  ].filter((line) => typeof line === "string");
}
