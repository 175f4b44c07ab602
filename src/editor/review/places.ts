import { basename, join, sep } from "node:path";
import * as vscode from "vscode";
import { nameFiles } from "../../git/errors";
import { pathWithin as nativePathWithin } from "../../guards/places";
import { findTask } from "../../model/board";
import type { Comment } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Shell } from "../area";
import type { Project } from "../project";
import { noteOwnEdits } from "./own-edits";
import { readRevisionUri, revisionUri } from "./revisions";

export interface Place extends Pick<Comment, "file" | "revision"> {
  project: Project;
  task: Task;
}

/** Whose document this is: any file in a task's worktree, or the old side of its diff. */
export function placeOf({ projects }: Shell, uri: vscode.Uri): Place | undefined {
  const old = readRevisionUri(uri);
  for (const project of projects) {
    const { board } = project.runtime;
    if (old?.task && old.folder === project.folder.uri.fsPath) {
      const task = findTask(board, old.task);
      return task && { project, task, file: old.file, revision: old.id };
    }
    for (const task of uri.scheme === "file" ? board.tasks : []) {
      const file = task.worktree?.path && pathWithin(task.worktree.path, uri.fsPath);
      if (file) return { project, task, file };
    }
  }
  return undefined;
}

export function uriOf({ project, task, file, revision }: Place): vscode.Uri | undefined {
  if (revision) return revisionUri(project, task.worktree?.path, { file, id: revision, task: task.identifier });
  return task.worktree?.path ? vscode.Uri.file(join(task.worktree.path, file)) : undefined;
}

/** The path from a folder to a file in it, as git writes paths. */
function pathWithin(folder: string, file: string): string | undefined {
  return nativePathWithin(folder, file)?.replaceAll(sep, "/");
}

/** What the person sees in the diff, their own edits included, is what gets judged and landed. */
export async function saveEdits(shell: Shell, { uuid }: Task): Promise<void> {
  const edited = vscode.workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && placeOf(shell, uri)?.task.uuid === uuid,
  );
  await Promise.all(edited.map((document) => document.save()));
  const unsaved = edited.filter(({ isDirty }) => isDirty).map(({ fileName }) => basename(fileName));
  if (unsaved.length > 0) {
    throw new Refusal(`Your edits to ${nameFiles(unsaved)} could not be saved. Save or revert them first.`, "conflict");
  }
  const places = edited.flatMap(({ uri }) => placeOf(shell, uri) ?? []);
  const [first] = places;
  const files = places.map(({ file }) => file);
  if (first) await noteOwnEdits(first.project, first.task.identifier, files).catch(shell.log.warn);
}
