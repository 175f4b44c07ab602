import { nameFiles } from "../../git/errors";
import type { Verdict } from "../../model/review";
import type { PublicTask, Task } from "../../model/task";
import type { Call, Shell } from "../area";
import { operate } from "../operate";
import { askText, type Choice, pick } from "../pick";
import { counted } from "../plain-text";
import { refreshingIfStale } from "./diff";
import { saveEdits } from "./places";

const verdicts: Choice<Verdict>[] = [
  { label: "Approve", detail: "Runs after_review, then moves the task to Done.", icon: "check", value: "approved" },
  { label: "Request Changes", detail: "Sends your notes to the agent.", icon: "reply", value: "changes_requested" },
  { label: "Reject", detail: "Saves the work under a ref, and starts the task over.", icon: "x", value: "rejected" },
];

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
  if (verdict === "approved") await confirmUnsent(call, task, "Approve");
  if (verdict === "rejected" && call.interactive) {
    const large = await project.runtime.operations.listLargeFiles({ task: identifier });
    await call.confirm(`Reject ${identifier}, "${title}"?`, "Reject", consequencesOfRejecting(task, large));
  }
  if (call.interactive) await saveEdits(shell, task);
  const given = operate(project, "reviewTask", { task: identifier, verdict, notes });
  return call.interactive ? refreshingIfStale(project, task, given) : given;
}

function consequencesOfRejecting({ comments = [], landed, worktree }: Task, large: string[]): string {
  return [
    'The task starts over. "Restore Saved Work" brings back what has not landed.',
    large.length > 0 && `Too large to keep, and deleted for good: ${nameFiles(large)}.`,
    landed && `What has landed stays in ${worktree?.base ?? "its base"}: it is not reverted.`,
    comments.length > 0 && `It has ${counted(comments.length, "comment")} unsent, which only Request Changes sends.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export async function confirmUnsent(call: Call, { identifier, comments = [] }: Task, action: string): Promise<void> {
  if (comments.length === 0) return;
  const question = `${action} ${identifier} with ${counted(comments.length, "comment")} unsent?`;
  await call.confirm(question, action, "Request Changes sends your line comments to the agent.");
}
