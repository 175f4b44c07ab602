import { failedChecks, type PullRequest } from "../../model/changes";
import { firstWithRole } from "../../model/workflow";
import { note, tell } from "../history";
import { requestMove } from "../moves/move";
import type { Step } from "../step";
import { wasChecked } from "./checked";
import { foundLanded } from "./worktree";

export function pullRequestOpened(step: Step, event: { task: string; url: string; tree?: string }): void {
  const { url, tree } = event;
  const task = step.task(event.task);
  if (task.pullRequest?.url !== url) note(step, task, "hook", `Opened ${url}.`);
  // What was known of it was about the commit before this push.
  task.pullRequest = { url };
  task.proposedTree = tree;
}

/** `tree` is that of the commit which the pull request proposes, if this repository has it. */
export function pullRequestRead(step: Step, event: { task: string; news: PullRequest; tree?: string }): void {
  const { news, tree } = event;
  const task = step.find(event.task);
  if (task?.pullRequest?.url !== news.url) return;
  if (tree) task.proposedTree = tree;
  const before = { state: task.pullRequest.state, failures: failedChecks(task).length };
  const now = news.problem ? { ...task.pullRequest, ...news } : news;
  if (JSON.stringify(now) === JSON.stringify(task.pullRequest)) return;
  task.pullRequest = now;

  const failing = failedChecks(task).map(({ name }) => name);
  if (now.state === "merged" && before.state !== "merged") {
    if (tree) foundLanded(step, task, tree);
    const isUnchecked = tree !== undefined && !wasChecked(task, tree) && !passedOnForge(now);
    if (isUnchecked && task.landed) task.landed.unchecked = true;
    note(step, task, "board", `Its pull request was merged${isUnchecked ? ", with no check" : ""}.`);
    const done = firstWithRole(step.workflow, "done");
    if (done && !task.archived) requestMove(step, { task: task.identifier, column: done.id, by: "board" });
  } else if (failing.length > before.failures && now.state !== "closed") {
    tell(step, task, "info", `has failing checks on its pull request: ${failing.join(", ")}.`);
  }
}

function passedOnForge({ checks = [] }: PullRequest): boolean {
  return checks.length > 0 && checks.every(({ state }) => state === "passed");
}
