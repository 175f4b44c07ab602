import { describeRun, type FinishedRun, succeeded } from "../../engine/runs";
import { isBusy } from "../../engine/sessions/messages";
import { refuseIfDiscarding } from "../../engine/tasks/remove";
import { isUnlanded } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Run } from "../../model/run";
import type { Core } from "../core";
import { perform } from "../hooks";
import { directoryOf, measure } from "../worktrees";
import { workGates } from "./gates";
import { urlOf } from "./pull-requests";

/** Create Pull Request. The card stays where it is, until the merge takes it to Done. */
export function createPullRequest(core: Core, identifier: string, parent?: AbortSignal): Promise<{ url: string }> {
  core.requireControl("Opening a pull request");
  const now = core.task(identifier);
  const { identifier: task } = now;
  refuseIfDiscarding(now);
  if (!now.worktree) throw new Refusal(`A pull request needs a branch, and ${task} has none of its own.`, "missing");
  if (now.checking || now.landing) {
    throw new Refusal(`${task} is being checked or landed. Open its pull request once that is over.`, "conflict");
  }
  if (isBusy(now)) throw new Refusal(`${task}'s agent is at work. Let it finish, or suspend it.`, "conflict");

  return core.jobs.start({ id: `propose ${task}`, task, parent }, (signal) =>
    core.lanes.run(`landing ${task}`, async () => {
      await directoryOf(core, task, signal);
      await measure(core, task);
      if (!isUnlanded(core.task(task))) throw new Refusal(`${task} has no changes to propose.`, "conflict");
      const failure = await propose(core, task, { kind: "hook", source: core.task(task).column }, signal);
      if (failure) throw new Refusal(`${task} was not proposed: ${describeRun(failure)}`, "conflict");
      return { url: urlOf(core, task) };
    }),
  );
}

/** Opens or updates the pull request, once the work has passed `after_doing`. Resolves with the run that stopped it. */
export async function propose(
  core: Core,
  task: string,
  as: Pick<Run, "kind" | "source">,
  signal: AbortSignal,
): Promise<FinishedRun | undefined> {
  const gates = await workGates(core, task, signal);
  const changes = await measure(core, task);
  const failure = changes && gates.hasPassed(changes.tree) ? undefined : await gates.check(changes?.tree);
  if (failure) return failure;
  const { checking, column } = core.task(task);
  const to = core.column(checking?.to ?? column);
  const run = await perform(core, { ...as, task, to, hook: { type: "create-pr" }, parent: signal });
  return succeeded(run) ? undefined : run;
}
