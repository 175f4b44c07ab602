import type { Comment } from "../../model/changes";
import { limits } from "../../model/limits";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { fenced, paragraphs } from "../prompts/brief";
import type { Step } from "../step";

export function addComment(
  step: Step,
  { task: identifier, ...written }: Omit<Comment, "id"> & { task: string },
): Comment {
  const task = step.task(identifier);
  task.comments ??= [];
  if (task.comments.length >= limits.listLength) {
    throw new Refusal(`${task.identifier} has ${limits.listLength} comments already. Send them with Request Changes.`);
  }
  const comment = { ...written, id: step.world.newId() };
  task.comments.push({ ...comment });
  return comment;
}

export function editComment(step: Step, event: { task: string; comment: string; text: string }): void {
  commentOf(step.task(event.task), event.comment).text = event.text;
}

export function deleteComment(step: Step, event: { task: string; comment: string }): void {
  const task = step.task(event.task);
  task.comments?.splice(task.comments.indexOf(commentOf(task, event.comment)), 1);
}

/** A person's notes and line comments, as one text for the agent. */
export function withComments({ comments = [] }: Task, notes = ""): string {
  const inOrder = comments.toSorted((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  return paragraphs(notes.trim(), ...inOrder.map(describeComment));
}

/** A verdict was given: its comments have gone with it, and the next round starts from what it saw. */
export function closeRound(task: Task): void {
  delete task.comments;
  delete task.shown;
  task.reviewedTree = task.changes?.tree;
  task.reviewedFrom = task.changes?.from;
}

function commentOf(task: Task, id: string): Comment {
  const comment = task.comments?.find((candidate) => candidate.id === id);
  if (!comment) throw new Refusal(`${task.identifier} has no comment "${id}". It may have been sent.`, "missing");
  return comment;
}

function describeComment({ file, line, endLine = line, revision, code, text }: Comment): string {
  const lines = endLine > line ? `${line}-${endLine}` : line;
  const place = `${file}:${lines}${revision ? " (as it was before your change)" : ""}`;
  return [place, code && fenced(code), text].filter(Boolean).join("\n");
}
