import { isUpForReview } from "../../engine/claims/verdict";
import { nameFiles } from "../../git/errors";
import { findTask } from "../../model/board";
import { hasLandedWork } from "../../model/changes";
import type { Verdict } from "../../model/review";
import { type PublicTask, publicTask, type Task } from "../../model/task";
import { findColumn } from "../../model/workflow";
import type { Call, Shell } from "../area";
import { askInDialog } from "../call";
import { operate } from "../operate";
import { answered, askText, type Choice, pick } from "../pick";
import { counted } from "../plain-text";
import type { Project } from "../project";
import { offerToLand } from "./deliver";
import { refreshingIfStale } from "./diff";
import { saveEdits } from "./places";
import { revertInView } from "./revert";
import { confirmUnsent, countUnsent, requestChanges } from "./unsent";

const verdicts: Choice<Verdict>[] = [
  { label: "Approve", detail: "Runs after_review, then moves the task to Done.", icon: "check", value: "approved" },
  { label: "Request Changes", detail: "Sends your notes to the agent.", icon: "reply", value: "changes_requested" },
  { label: "Reject", detail: "Saves the work under a ref, and starts the task over.", icon: "x", value: "rejected" },
];

const rejectAndRevert = "Reject and Revert";

/** A verdict from the card, a notification or the palette. It asks what the diff's own buttons ask. */
export async function giveVerdict(shell: Shell, call: Call): Promise<PublicTask> {
  const { project, task } = await call.task();
  const { identifier, title } = task;
  const verdict = await call.field("verdict", () => pick(`Your verdict on ${identifier} ${title}`, verdicts));
  const notes = await call.field("notes", async () =>
    verdict === "approved"
      ? ""
      : askText(`Notes on ${identifier}`, "What should be different?", { optional: verdict === "rejected" }),
  );
  if (verdict === "approved") await confirmUnsent(shell, call, task, "Approve");
  if (call.interactive) await saveEdits(shell, task);
  if (verdict === "changes_requested") return requestChanges(shell, call, { project, task, notes });
  if (verdict === "rejected" && call.interactive) {
    const role = findColumn(project.runtime.config.workflow.columns, task.column)?.role;
    if (hasLandedWork(task) && !isUpForReview(task, role)) return revertInstead(call, project, task);
    // The revert comes first, so that the task waits for it instead of starting over on its own rejected work.
    if ((await askToReject(shell, project, task)) === rejectAndRevert) await revertInView(project, task);
  }
  const given = operate(project, "reviewTask", { task: identifier, verdict, notes });
  if (!call.interactive) return given;
  const reviewed = await refreshingIfStale(project, task, given);
  offerToLand(project, identifier);
  return reviewed;
}

async function askToReject(shell: Shell, { runtime }: Project, task: Task): Promise<string> {
  const large = await runtime.operations.listLargeFiles({ task: task.identifier });
  const actions = hasLandedWork(task) ? ["Reject", rejectAndRevert] : ["Reject"];
  return answered(
    askInDialog(
      `Reject ${task.identifier}, "${task.title}"?`,
      actions,
      consequencesOfRejecting(task, large, countUnsent(shell, task)),
    ),
  );
}

/** A card that is past its review takes no verdict, but its work can still be taken out. */
async function revertInstead(call: Call, project: Project, task: Task): Promise<PublicTask> {
  const detail = "It is not up for review, and its work has landed. A new card takes that out again once you land it.";
  await call.confirm(`Revert ${task.identifier}, "${task.title}"?`, "Revert", detail);
  await revertInView(project, task);
  return publicTask(findTask(project.runtime.board, task.identifier) ?? task);
}

function consequencesOfRejecting(task: Task, large: string[], unsent: number): string {
  const { worktree } = task;
  return [
    'The task starts over. "Restore Saved Work" brings back what has not landed.',
    large.length > 0 && `Too large to keep, and deleted for good: ${nameFiles(large)}.`,
    hasLandedWork(task) &&
      `What has landed stays in ${worktree?.base ?? "its base"}. ${rejectAndRevert} also makes a card that takes it out once you land that.`,
    unsent > 0 && `It has ${counted(unsent, "comment")} unsent, which only Request Changes sends.`,
  ]
    .filter(Boolean)
    .join(" ");
}
