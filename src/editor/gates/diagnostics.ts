import { dirname } from "node:path";
import * as vscode from "vscode";
import type { Problem } from "../../gates/problems";
import type { Section } from "../../gates/sections";
import { readStrideFile } from "../../gates/stride";
import { messageOf } from "../../model/refusal";
import { serial } from "../../runtime/lanes";

export const strideFileGlob = ".[sS][tT][rR][iI][dD][eE].[mM][dD]";
export const baseSwitchCode = "base-switch";

export function isStrideFile(uri: vscode.Uri, folder: vscode.WorkspaceFolder): boolean {
  return /\/\.stride\.md$/i.test(uri.path) && dirname(uri.fsPath) === folder.uri.fsPath;
}

/** Follows every workspace folder, whether or not it has a board yet. */
export function watchStrideFiles(): vscode.Disposable {
  const watchAll = (): vscode.Disposable =>
    vscode.Disposable.from(...(vscode.workspace.workspaceFolders ?? []).flatMap(watchStrideFile));
  let watching = watchAll();
  const listener = vscode.workspace.onDidChangeWorkspaceFolders(() => {
    watching.dispose();
    watching = watchAll();
  });
  return vscode.Disposable.from(listener, { dispose: () => watching.dispose() });
}

/** Keeps the Problems view up to date with a folder's `.stride.md`: as it is typed, or else as it is on disk. */
function watchStrideFile(folder: vscode.WorkspaceFolder): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection("jidoka.gates");
  const inTurn = serial();
  const check = (): Promise<void> =>
    inTurn(async () => {
      const found = await diagnose(folder);
      collection.clear();
      if (found) collection.set(...found);
    });
  const checkIfOurs = ({ uri }: vscode.TextDocument): unknown => isStrideFile(uri, folder) && check();

  const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, strideFileGlob));
  void check();
  return [
    watcher.onDidCreate(check),
    watcher.onDidChange(check),
    watcher.onDidDelete(check),
    vscode.workspace.onDidChangeTextDocument(({ document }) => checkIfOurs(document)),
    vscode.workspace.onDidCloseTextDocument(checkIfOurs),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("jidoka", folder) && check()),
    watcher,
    collection,
  ];
}

async function diagnose({ uri }: vscode.WorkspaceFolder): Promise<[vscode.Uri, vscode.Diagnostic[]] | undefined> {
  try {
    const file = await readStrideFile(uri.fsPath);
    if (!file) return undefined;
    const edited = vscode.workspace.textDocuments.find(({ fileName, isDirty }) => isDirty && fileName === file.path);
    const text = edited?.getText() ?? file.text;
    const lines = text.split(/\r?\n/);
    const { parseStride } = await import("../../gates/document");
    const { sections, problems } = parseStride(text);
    const show = ({ line, message, gates }: Problem): vscode.Diagnostic => {
      const range = new vscode.Range(line - 1, 0, line - 1, lines[line - 1]?.length ?? 0);
      if (gates.length === 0) return diagnostic(range, message, vscode.DiagnosticSeverity.Warning);
      return diagnostic(range, `${message} Until then, no task passes ${gates.join(", ")}.`);
    };
    const switches = (await switchesIn(sections, uri)).map((found) =>
      Object.assign(show(found), { code: baseSwitchCode }),
    );
    return [vscode.Uri.file(file.path), [...problems.map(show), ...switches]];
  } catch (error) {
    return [vscode.Uri.joinPath(uri, ".stride.md"), [diagnostic(new vscode.Range(0, 0, 0, 0), messageOf(error))]];
  }
}

async function switchesIn(sections: Section[], folder: vscode.Uri): Promise<Problem[]> {
  const settings = vscode.workspace.getConfiguration("jidoka", folder);
  if (settings.get("gateDirectory") === "checkout" || settings.get("worktree.enabled") === false) return [];
  const [{ baseSwitches }, { git }] = await Promise.all([import("../../gates/base-switch"), import("../../git/git")]);
  // A repository's own configuration can make git run a program.
  const current = vscode.workspace.isTrusted
    ? await git(folder.fsPath, ["branch", "--show-current"]).catch(() => "")
    : "";
  return baseSwitches(sections, [settings.get("worktree.baseBranch", ""), current]);
}

function diagnostic(range: vscode.Range, message: string, severity?: vscode.DiagnosticSeverity): vscode.Diagnostic {
  return Object.assign(new vscode.Diagnostic(range, message, severity), { source: "Jidoka" });
}
