import * as vscode from "vscode";

/** Resolves once this extension host's window has answered. The editor has no event for a window that is lost. */
export async function reachWindow(): Promise<void> {
  // A local extension host ends with its window.
  if (!vscode.env.remoteName) return;
  try {
    await vscode.commands.executeCommand("noop");
  } catch {
    // An editor that lacks the command has answered too.
  }
}
