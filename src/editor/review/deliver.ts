import { findTask } from "../../model/board";
import { isProposed, isUnlanded } from "../../model/changes";
import type { LandResult } from "../../model/operations";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { firstWithRole } from "../../model/workflow";
import { notify } from "../notify";
import { addressOf } from "../operate";
import { withProgress } from "../progress";
import type { Project } from "../project";

/** A person's Land. */
export async function landInView(project: Project, { identifier: task }: Task): Promise<LandResult> {
  const { runtime } = project;
  const startedAt = Date.now();
  const result = await withProgress(`Landing ${task}`, (signal) => landAndFinish(project, task, signal));
  const now = findTask(runtime.board, task);
  if (!now) return result;
  const { status, at = 0 } = now.review ?? {};
  const isTakenBack = (status === "changes_requested" || status === "rejected") && at > startedAt;
  if (!result.reason) announceLanding(now);
  else if (isTakenBack) notify("info", `${task} did not land: your verdict called that off.`);
  else explainFailure(project, now, result.reason);
  return result;
}

function explainFailure(project: Project, { identifier, error, review }: Task, reason: string): void {
  // A failure that stopped the card has been announced already, with its own buttons.
  if (error?.message === reason) return;
  // A notice with no button shows only its first few words.
  const way = review?.again
    ? { title: "Review changes", command: "jidoka.reviewChanges" }
    : { title: "Show task", command: "jidoka.openBoard" };
  notify("warning", reason, { ...way, argument: addressOf(project, identifier) });
}

/** A workflow with no `land` gate takes approved work to Done and leaves it on its branch. */
export function offerToLand(project: Project, identifier: string): void {
  const task = findTask(project.runtime.board, identifier);
  if (!task?.archived || task.arriving || !isUnlanded(task) || isProposed(task)) return;
  if (project.runtime.config.settings.land.onDone === "leave") return;
  const argument = addressOf(project, identifier);
  notify("info", `${identifier} is approved, and has not landed.`, {
    title: "Land",
    command: "jidoka.landTask",
    argument,
  });
}

export function announceLanding({ identifier, landed }: Task): void {
  if (landed?.unchecked) notify("warning", `${identifier} has landed with no check: no gate passed its work.`);
  else if (landed) notify("info", `${identifier} has landed.`);
}

async function landAndFinish({ runtime }: Project, task: string, signal: AbortSignal): Promise<LandResult> {
  const { operations } = runtime;
  // A worktree that cannot be read is made again, or explained, by the landing.
  await operations.refreshChanges({ task }).catch(() => {});
  const now = findTask(runtime.board, task);
  const done = firstWithRole(runtime.config.workflow, "done");
  const hasWork = now?.worktree && (isUnlanded(now) || now.landed || !now.changes);
  if (!done || !hasWork || now.archived) return operations.landTask({ task }, signal);
  const { moved, reason } = await operations.deliverTask({ task, column: done.id, delivery: "land" }, signal);
  return moved ? { landed: true } : { landed: false, reason };
}

/** A person's Create Pull Request. */
export async function proposeInView(project: Project, { identifier: task, runs }: Task): Promise<void> {
  const { runtime } = project;
  const argument = addressOf(project, task);
  try {
    const { url } = await withProgress(`Opening a pull request for ${task}`, (signal) =>
      runtime.operations.createPullRequest({ task }, signal),
    );
    notify("info", `${task} is proposed in ${url}`, { title: "Show", command: "jidoka.openPullRequest", argument });
  } catch (error) {
    const last = findTask(runtime.board, task)?.runs.at(-1);
    if (!(error instanceof Refusal) || !last || last.id === runs.at(-1)?.id) throw error;
    const output = { title: "Show output", command: "jidoka.showRunOutput", argument: { ...argument, run: last.id } };
    notify("error", error.message, output);
  }
}
