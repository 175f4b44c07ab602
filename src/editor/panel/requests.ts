import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import * as vscode from "vscode";
import { readTrace } from "../../guards/trace";
import { findTask } from "../../model/board";
import type { Intent } from "../../model/messages";
import { excerpt, Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { addressOf } from "../operate";
import type { Project } from "../project";

/** Does what the page asked for, and resolves with its reply. */
export async function carryOut(intent: Intent, project: Project): Promise<unknown> {
  const { folder } = addressOf(project);
  switch (intent.kind) {
    case "operation":
      return project.runtime.operations[intent.name](intent.argument as never);
    case "command":
      return vscode.commands.executeCommand(intent.name, { interactive: true, ...intent.argument, folder });
    case "reveal":
      return vscode.commands.executeCommand("jidoka.openBoard", { ...intent, folder });
    case "readTrace":
      return readTrace(project.folder.uri.fsPath, taskIn(project, intent.task).uuid);
    case "openFile":
      return openFile(project, taskIn(project, intent.task), intent);
    case "answerProposal":
      return intent.accepted ? project.offer?.accept(intent.accepted) : project.offer?.dismiss();
    case "manageTrust":
      return vscode.commands.executeCommand("workbench.trust.manage");
  }
}

function taskIn({ runtime }: Project, identifier: string): Task {
  const task = findTask(runtime.board, identifier);
  if (!task) throw new Refusal(`${identifier} is no longer on the board.`, "missing");
  return task;
}

/** An agent named the file, from its own folder or from the top of the worktree, so it may be wrong or lead elsewhere. */
async function openFile(
  project: Project,
  task: Task,
  { file, line = 1 }: { file: string; line?: number },
): Promise<void> {
  const { path: top = project.folder.uri.fsPath, cwd = top } = task.worktree ?? {};
  const isInside = (way: string): boolean => way.split(sep)[0] !== ".." && !isAbsolute(way);
  const path = [resolve(cwd, file), resolve(top, file)].find(
    (path) => isInside(relative(top, path)) && existsSync(path),
  );
  if (!path) throw new Refusal(`There is no ${excerpt(file)} in ${top}.`, "missing");
  const start = new vscode.Position(Math.max(line - 1, 0), 0);
  await vscode.commands.executeCommand("vscode.open", vscode.Uri.file(path), {
    selection: new vscode.Range(start, start),
  });
}
