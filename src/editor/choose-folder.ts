import * as vscode from "vscode";
import { type Board, findTask } from "../model/board";
import { excerpt, Refusal } from "../model/refusal";
import type { Call, Shell } from "./area";
import { boardViewType } from "./declaration";
import { answered } from "./pick";

interface Clues extends Pick<Call, "argument" | "interactive"> {
  raw?: unknown;
  /** The command acts on a task, so an empty board cannot be meant. */
  needsTask?: boolean;
}

/** The workspace folder whose board a command is meant for. */
export async function chooseFolder(shell: Shell, clues: Clues): Promise<vscode.WorkspaceFolder> {
  const { argument, raw, interactive } = clues;
  const folders = vscode.workspace.workspaceFolders ?? [];
  const [first] = folders;
  if (!first) throw new Refusal("A board belongs to a folder. Open a folder first.", "missing");
  if (argument.folder !== undefined) return named(folders, String(argument.folder));
  if (folders.length === 1) return first;

  const holders = foldersWithTask(shell, clues);
  if (holders.length > 1 && argument.task && !interactive) {
    const names = holders.map(({ name }) => name).join(" and ");
    throw new Refusal(
      `The boards of ${names} each have a ${excerpt(String(argument.task))}. Say which with \`folder\`.`,
      "conflict",
    );
  }
  const evident =
    (holders.length === 1 ? holders[0] : undefined) ??
    (raw instanceof vscode.Uri ? vscode.workspace.getWorkspaceFolder(raw) : undefined) ??
    (!interactive || isBoardInFront() ? shell.focus?.project.folder : undefined);
  if (evident) return evident;
  if (interactive) return answered(vscode.window.showWorkspaceFolderPick({ placeHolder: "Which folder's board?" }));
  return folders.find((folder) => shell.projects.some((project) => isSame(project.folder, folder))) ?? first;
}

export function isBoardInFront(): boolean {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputWebview && input.viewType.endsWith(boardViewType);
}

function named(folders: readonly vscode.WorkspaceFolder[], key: string): vscode.WorkspaceFolder {
  const folder = folders.find(({ uri, name }) => [uri.toString(), uri.fsPath, name].includes(key));
  if (folder) return folder;
  const names = folders.map(({ name }) => name).join(", ");
  throw new Refusal(`folder: the workspace has no folder "${excerpt(key)}". It has ${names}.`, "missing");
}

function foldersWithTask({ projects }: Shell, { argument: { task }, needsTask }: Clues): vscode.WorkspaceFolder[] {
  const fits = (board: Board): unknown =>
    typeof task === "string" ? findTask(board, task) : needsTask && board.tasks.length > 0;
  return projects.filter(({ runtime }) => fits(runtime.board)).map(({ folder }) => folder);
}

function isSame(a: vscode.WorkspaceFolder, b: vscode.WorkspaceFolder): boolean {
  return a.uri.toString() === b.uri.toString();
}
