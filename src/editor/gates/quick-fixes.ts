import * as vscode from "vscode";
import type { Fix } from "../../gates/fixes";
import { baseSwitchCode, isStrideFile, strideFileGlob } from "./diagnostics";

export function provideQuickFixes(): vscode.Disposable {
  return vscode.languages.registerCodeActionsProvider(
    { pattern: `**/${strideFileGlob}` },
    { provideCodeActions },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}

async function provideCodeActions(document: vscode.TextDocument, range: vscode.Range): Promise<vscode.CodeAction[]> {
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  if (!folder || !isStrideFile(document.uri, folder)) return [];
  const isAsked = (line: number): boolean => range.start.line <= line && line <= range.end.line;
  const diagnostics = vscode.languages
    .getDiagnostics(document.uri)
    .filter(({ source, range }) => source === "Jidoka" && isAsked(range.start.line));
  const action = (title: string, more: Partial<vscode.CodeAction>): vscode.CodeAction =>
    Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), { diagnostics }, more);

  const { fencingFixes } = await import("../../gates/fixes");
  const all = fencingFixes(document.getText());
  const actions = all
    .filter(({ lines }) => lines.some((line) => isAsked(line - 1)))
    .map((fix) => action(`Fence the commands of ${fix.gate}`, { edit: editOf(document, [fix]), isPreferred: true }));
  if (actions.length > 0 && all.length > 1) {
    actions.push(action("Fence the commands of every gate", { edit: editOf(document, all) }));
  }
  if (diagnostics.some(({ code }) => code === baseSwitchCode)) {
    const title = "Run gates in the checkout (jidoka.gateDirectory)";
    const command = { title, command: "jidoka.runGatesInCheckout", arguments: [{ folder: folder.uri.toString() }] };
    actions.push(action(title, { command }));
  }
  return actions;
}

/** The editor gives the new lines the file's own line ending, and saves it in the encoding that it has. */
function editOf(document: vscode.TextDocument, fixes: Fix[]): vscode.WorkspaceEdit {
  const edit = new vscode.WorkspaceEdit();
  for (const { from, to, text } of fixes.flatMap(({ edits }) => edits)) {
    edit.replace(document.uri, document.lineAt(from - 1).range.union(document.lineAt(to - 1).range), text);
  }
  return edit;
}
