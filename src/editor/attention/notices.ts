import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import { oneLine } from "../../agents/text";
import { malformedRules } from "../../model/allow";
import { findTask } from "../../model/board";
import type { Notice } from "../../model/notice";
import { messageOf } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Shell } from "../area";
import { isBoardInFront } from "../choose-folder";
import { type Button, notify } from "../notify";
import { addressOf } from "../operate";
import type { Project } from "../project";
import { whatAlwaysAllowAdds } from "../sessions/commands";
import { buttonsFor, onlyLooks, subjectOf } from "./buttons";
import { placesFor } from "./delivery";
import { notifyDesktop } from "./desktop";

const longestButton = 35;

export function showNotice(shell: Shell, project: Project, { kind, text, task: identifier }: Notice): void {
  const { board, config } = project.runtime;
  const task = identifier ? findTask(board, identifier) : undefined;
  project.ports.host.log(text);
  const places = placesFor(kind, task, {
    wantsNotifying: config.settings.guards.notify,
    isWindowFocused: vscode.window.state.focused,
    isBoardInFront: isBoardInFront() && shell.focus?.project === project,
    isLocal: !vscode.env.remoteName || vscode.env.uiKind === vscode.UIKind.Web,
  });
  if (!places.includes("editor")) return;

  const buttons = task ? addressedButtons(project, kind, task) : [];
  // A notification cuts a long button off, and no rule may be allowed unseen.
  const rules = task && buttons.some(({ title }) => title.length > longestButton) && whatAlwaysAllowAdds(task);
  const message = inFolder(project, rules ? `${text} · ${rules}` : text);
  notify(kind === "error" ? "error" : kind === "waiting" ? "warning" : "info", message, ...buttons);

  if (places.includes("desktop")) {
    notifyDesktop(`Jidoka: ${project.folder.name}`, oneLine(text, 200)).catch((error) =>
      project.ports.host.log(`No desktop notification was shown: ${messageOf(error)}`),
    );
  }
}

/** Reports each set of problems once, since a file that saves itself is read again at every keystroke. */
export function watchSettings(project: Project): vscode.Disposable {
  let reported = "";
  const report = (): void => {
    const { problems } = project.settings;
    const found = [...problems, ...malformedRules(project.settings.config.settings.agent.allow)];
    const all = found.join("; ");
    if (all === reported) return;
    reported = all;
    if (found.length === 0) return;
    project.ports.host.log(`Invalid settings: ${all}`);
    const more = found.length > 1 ? ` (and ${found.length - 1} more)` : "";
    const text = `${found[0]}${more}.${problems.length > 0 ? " The last valid value stays in force." : ""}`;
    const fix = { title: "Open settings", command: "jidoka.openSettings", argument: addressOf(project) };
    notify("error", inFolder(project, text), fix);
  };
  report();
  return project.settings.onDidChange(report);
}

function addressedButtons(project: Project, kind: Notice["kind"], task: Task): Button[] {
  const hasMovedOn = (): boolean => {
    const now = findTask(project.runtime.board, task.identifier);
    return !now || !isDeepStrictEqual(subjectOf(kind, now), subjectOf(kind, task));
  };
  return buttonsFor(kind, task).map((button) => ({
    ...button,
    argument: { ...button.argument, ...addressOf(project, task.identifier) },
    isStale: () => !onlyLooks(button) && hasMovedOn(),
  }));
}

function inFolder({ folder }: Project, text: string): string {
  return (vscode.workspace.workspaceFolders?.length ?? 0) > 1 ? `${folder.name}: ${text}` : text;
}
