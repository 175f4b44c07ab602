import { oneLine } from "../../agents/text";
import { paragraphs } from "../../engine/prompts/brief";
import type { PublicTask, Task } from "../../model/task";
import type { Call, Shell } from "../area";
import { operate } from "../operate";
import { offerLastTextAgain } from "../pick";
import { counted } from "../plain-text";
import type { Project } from "../project";
import { unfinishedComments } from "./unfinished";

/** The stored comments, and those that are still being typed. */
export function countUnsent(shell: Shell, task: Task): number {
  return (task.comments?.length ?? 0) + unfinishedComments(shell).of(task).loose.length;
}

export async function confirmUnsent(shell: Shell, call: Call, task: Task, action: string): Promise<void> {
  const count = countUnsent(shell, task);
  if (count === 0) return;
  const question = `${action} ${task.identifier} with ${counted(count, "comment")} unsent?`;
  await call.confirm(question, action, "Request Changes sends your line comments to the agent.");
}

/** A person's request also carries what they have typed in comment boxes. */
export async function requestChanges(
  shell: Shell,
  call: Call,
  { project, task, notes }: { project: Project; task: Task; notes: unknown },
): Promise<PublicTask> {
  const unfinished = unfinishedComments(shell);
  const { edits, loose } = call.interactive ? unfinished.of(task) : { edits: [], loose: [] };
  const texts = loose.map(({ text }) => text);
  if (texts.length > 0) {
    const quoted = texts.map((text) => `"${oneLine(text, 80)}"`).join(", ");
    const detail = `${quoted} would go with your note, without a file or line. To keep those, cancel and press Add Comment.`;
    await call.confirm(`Send ${counted(texts.length, "comment")} that you have not added?`, "Send", detail);
  }
  for (const { comment, text } of edits)
    await operate(project, "editComment", { task: task.identifier, comment, text });
  const reviewed = await operate(project, "reviewTask", {
    task: task.identifier,
    verdict: "changes_requested",
    notes: texts.length > 0 ? paragraphs(String(notes), ...texts) : notes,
  }).catch((error) => {
    offerLastTextAgain();
    throw error;
  });
  unfinished.withdraw([...edits, ...loose]);
  return reviewed;
}
