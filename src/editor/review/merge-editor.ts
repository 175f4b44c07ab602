import { join } from "node:path";
import * as vscode from "vscode";
import { unresolvedFiles } from "../../git/leftovers";
import type { Sides } from "../../git/sides";
import { Refusal } from "../../model/refusal";
import type { Call, Shell } from "../area";
import { notify } from "../notify";
import { addressOf } from "../operate";
import type { Project } from "../project";
import { completeDraft, draftedFile, openDraft } from "./drafts";
import { noteOwnEdits } from "./own-edits";
import { revisionUri } from "./revisions";

export interface Conflict {
  project: Project;
  identifier: string;
  base: string;
  /** The worktree. */
  path: string;
  file: string;
  sides: Sides;
}

export async function openMergeEditor({ project, identifier, base, path, file, sides }: Conflict): Promise<void> {
  const [ancestor, ours, theirs] = [sides.ancestor, sides.task, sides.base].map(
    (id) => id && revisionUri(project, path, { file, id, isBlob: true }),
  );
  // The command is the one that the editor's own git extension uses, but it is not public API.
  if (!ancestor || !(await vscode.commands.getCommands()).includes("_open.mergeEditor")) {
    await vscode.window.showTextDocument(vscode.Uri.file(join(path, file)), { preview: false });
    return;
  }
  const { draft, earlier } = await openDraft(path, file);
  if (earlier.length > 0) {
    notify("info", `${file} has changed, so its merge starts anew. What you had begun is in ${earlier.join(" and ")}.`);
  }
  const inputs = { input1: { uri: theirs, title: base }, input2: { uri: ours, title: identifier } };
  await vscode.commands.executeCommand("_open.mergeEditor", {
    base: ancestor,
    ...inputs,
    output: vscode.Uri.file(draft),
  });
  await vscode.commands.executeCommand("workbench.action.keepEditor");
}

export async function completeMerge({ projects }: Shell, { raw }: Call): Promise<void> {
  const draft = raw instanceof vscode.Uri ? raw.fsPath : "";
  for (const project of projects) {
    for (const { identifier, worktree, conflicts } of project.runtime.board.tasks) {
      const path = conflicts && worktree?.path;
      const file = path && (await draftedFile(path, draft));
      if (!file || !(await unresolvedFiles(path)).includes(file)) continue;
      if (!(await completeDraft({ worktree: path, file, draft }, () => acceptMerge(draft)))) return;
      await noteOwnEdits(project, identifier, [file]);
      if ((await unresolvedFiles(path)).length === 0) await offerLanding(project, identifier);
      return;
    }
  }
  throw new Refusal("This file is no longer in conflict in any task's worktree.", "missing");
}

/** The editor asks if conflicts are left, then saves and closes. */
async function acceptMerge(draft: string): Promise<boolean> {
  // It does not wait for its own save, and would ask whether to drop the result.
  await vscode.workspace.textDocuments.find(({ fileName, isDirty }) => isDirty && fileName === draft)?.save();
  return (await vscode.commands.executeCommand<{ successful: boolean }>("mergeEditor.acceptMerge")).successful;
}

export async function offerLanding(project: Project, task: string): Promise<void> {
  await project.runtime.operations.refreshChanges({ task });
  const land = { title: "Land", command: "jidoka.landTask", argument: addressOf(project, task) };
  notify("info", `${task} has no conflict left.`, land);
}
