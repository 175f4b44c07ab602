import { rememberRun } from "../engine/moves/arrival";
import { rerunPassed } from "../engine/moves/retry";
import { runReport } from "../engine/prompts/feedback";
import { isLifecycleGate, runOf, setUpSource, succeeded } from "../engine/runs";
import { sendToAgent } from "../engine/sessions/actions";
import { refuseIfDiscarding } from "../engine/tasks/remove";
import type { HookType } from "../model/hook";
import type { OperationArgument } from "../model/operations";
import { Refusal } from "../model/refusal";
import type { Core } from "./core";
import { perform } from "./hooks";
import { SetUpFailure, setUpAgain, setUpLabel } from "./project/set-up";

type OneRun = OperationArgument<"rerun">;

/** In another column these would start an agent short of its gates, or move the card on from the wrong place. */
const boundToColumn: HookType[] = ["spawn-agent", "execute-ai", "move-task"];

export async function rerun(core: Core, argument: OneRun): Promise<void> {
  core.requireControl("Running a hook");
  const now = core.task(argument.task);
  const { identifier: task, column, cameFrom, changes } = now;
  const original = runOf(now, argument.run);
  const { hook, kind, source, label } = original;
  refuseIfDiscarding(now);
  if (label === setUpLabel && source === setUpSource && original.outcome !== "running") {
    // A failure is on the card, as for any other run.
    return setUpAgain(core, task).catch((error) => {
      if (!(error instanceof SetUpFailure)) throw error;
    });
  }
  if (!hook) throw new Refusal(`The ${label} cannot be run by itself. Use Retry.`);
  if (original.outcome === "running") throw new Refusal(`${label} is still running.`, "conflict");
  if (boundToColumn.includes(hook.type) && source !== column) {
    throw new Refusal(`${label} ran in ${core.column(source).name}. Move ${task} there to run it again.`, "conflict");
  }

  const run = await perform(core, {
    task,
    hook,
    kind,
    source,
    from: cameFrom === undefined ? undefined : core.column(cameFrom),
    to: core.column(column),
    tree: kind === "gate" ? changes?.tree : undefined,
    directory: isLifecycleGate(original) && core.settings.gateDirectory === "checkout" ? core.folder : undefined,
  });
  await core.state.record(rememberRun, { task, run });
  if (succeeded(run)) await core.state.record(rerunPassed, { task, original: original.id });
}

export async function cancelRun(core: Core, { task, run }: OneRun): Promise<void> {
  core.requireControl("Cancelling a run");
  const { id, label, outcome } = runOf(core.task(task), run);
  if (outcome !== "running") throw new Refusal(`${label} has ended already.`, "conflict");
  await core.jobs.cancel(id);
}

export async function sendRunToAgent(core: Core, { task, run }: OneRun): Promise<void> {
  const text = runReport(runOf(core.task(task), run), await core.outputs.read(run));
  await core.state.command(sendToAgent, { task, text });
}
