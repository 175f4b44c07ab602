import { existsSync } from "node:fs";
import * as vscode from "vscode";
import { oneLine } from "../../agents/text";
import { appLogId } from "../../model/app";
import { findTask } from "../../model/board";
import { messageOf, Refusal } from "../../model/refusal";
import { outputPath } from "../../runtime/output";
import { projectEnvironment } from "../../runtime/project/environment";
import type { Area } from "../area";
import { notify } from "../notify";
import { addressOf, taskOperation } from "../operate";
import { withoutIcons } from "../plain-text";
import type { Project } from "../project";
import { requireTrust } from "../trust";
import type { appCommands } from "./commands";

export const appArea: Area<typeof appCommands> = () => ({
  async runApp(call) {
    const { project, task } = await call.task();
    const running = project.runtime.operations.runApp({ task: task.identifier });
    if (!call.interactive) return running;
    const served = await running.catch((error) => explain(project, task.identifier, error));
    await openInBrowser(served.url);
    return served;
  },

  stopApp: taskOperation("stopApp"),

  async showAppLog(call) {
    const { project, task } = await call.task();
    const path = outputPath(project.folder.uri.fsPath, appLogId(task));
    if (!existsSync(path)) {
      const reason = task.app?.state === "ended" ? `it ${task.app.reason}` : "it has not been started.";
      throw new Refusal(`The app of ${task.identifier} has no log: ${reason}`, "missing");
    }
    const document = await vscode.workspace.openTextDocument(vscode.Uri.file(path));
    const end = new vscode.Position(document.lineCount, 0);
    await vscode.window.showTextDocument(document, { selection: new vscode.Range(end, end) });
  },

  async openShell(call) {
    requireTrust("Opening a shell");
    const { project, task } = await call.task();
    const { identifier, title, uuid: id, port, worktree } = task;
    if (!worktree?.cwd || !existsSync(worktree.cwd)) {
      throw new Refusal(`${identifier} has no worktree. It gets one when its agent starts.`, "missing");
    }
    const env = projectEnvironment(project.folder.uri.fsPath, project.runtime.config.settings, { id, port, worktree });
    const name = `Shell: ${identifier} ${withoutIcons(oneLine(title, 30))}`;
    vscode.window.createTerminal({ name, cwd: worktree.cwd, env, location: vscode.TerminalLocation.Panel }).show();
  },
});

/** In a remote window the address is the other machine's, and the editor forwards it. */
async function openInBrowser(url: string): Promise<void> {
  const address = await vscode.env.asExternalUri(vscode.Uri.parse(url));
  const beside = { viewColumn: vscode.ViewColumn.Beside };
  // Not every editor that is built on VS Code has the browser.
  await vscode.commands
    .executeCommand("simpleBrowser.api.open", address, beside)
    .then(undefined, () => vscode.env.openExternal(address));
}

function explain(project: Project, task: string, error: unknown): never {
  if (!(error instanceof Refusal)) throw error;
  const hasApp = findTask(project.runtime.board, task)?.app !== undefined;
  const buttons = [
    hasApp && { title: "Show log", command: "jidoka.showAppLog", argument: addressOf(project, task) },
    !hasApp &&
      error.code === "missing" && {
        title: "Set up project",
        command: "jidoka.setUpProject",
        argument: addressOf(project),
      },
  ];
  notify("warning", messageOf(error), ...buttons.filter((button) => button !== false));
  throw new vscode.CancellationError();
}
