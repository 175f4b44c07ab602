import * as vscode from "vscode";
import * as z from "zod";
import { findTask } from "../model/board";
import { nameSchema } from "../model/input";
import { parseOrRefuse, Refusal } from "../model/refusal";
import type { Task } from "../model/task";
import { findColumn } from "../model/workflow";
import type { Call, Shell } from "./area";
import { chooseFolder, isBoardInFront } from "./choose-folder";
import type { Declaration } from "./declaration";
import { answered, forgetLastText, offerLastTextAgain, pick } from "./pick";
import type { Project } from "./project";

const targetSchema = z.object({ task: nameSchema.min(1).optional() });

/** The palette passes nothing, a title bar its file, a card's menu the card's context, and a key `interactive`. */
export function isInteractive({ hidden }: Declaration, raw: unknown): boolean {
  if (hidden) return false;
  if (raw === undefined || raw instanceof vscode.Uri) return true;
  return isObject(raw) && (raw.interactive === true || "webviewSection" in raw);
}

export function createCall(shell: Shell, declaration: Declaration, raw: unknown): Call {
  if (raw !== undefined && !isObject(raw)) {
    throw new Refusal(`The argument must be an object, such as ${declaration.argument ?? "{ folder }"}.`);
  }
  const interactive = isInteractive(declaration, raw);
  if (interactive) forgetLastText();
  const argument = raw === undefined || raw instanceof vscode.Uri ? {} : raw;
  let chosen: Promise<Project> | undefined;

  const call: Call = {
    interactive,
    argument,
    raw,
    project() {
      chosen ??= chooseFolder(shell, { ...call, needsTask: declaration.card !== undefined }).then((folder) =>
        shell.open(folder),
      );
      return chosen;
    },
    async task() {
      const project = await call.project();
      const identifier =
        parseOrRefuse(targetSchema, argument).task ??
        (argument.focused ? focusedCard(shell, project) : undefined) ??
        (interactive ? await answered(askForTask(project, declaration, shell.focus?.task)) : undefined);
      if (!identifier) throw new Refusal('task: give the identifier of a task, such as "W3".');
      const task = findTask(project.runtime.board, identifier);
      if (!task) throw new Refusal(`There is no task ${identifier} on the board of ${project.folder.name}.`, "missing");
      return { project, task };
    },
    async field<Value>(name: string, ask: () => Thenable<Value | undefined>) {
      return interactive && argument[name] === undefined ? answered(ask()) : (argument[name] as Value);
    },
    async confirm(question, action, detail) {
      if (interactive) await answered(askInDialog(question, [action], detail));
    },
  };
  return call;
}

export async function askInDialog(question: string, actions: string[], detail?: string): Promise<string | undefined> {
  const answer = await vscode.window.showWarningMessage(question, { modal: true, detail }, ...actions);
  if (!answer) offerLastTextAgain();
  // The editor's own dialog gives the focus back to the frame around the board, where no key reaches the page.
  if (isBoardInFront()) await vscode.commands.executeCommand("workbench.action.focusActiveEditorGroup");
  return answer;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A key must not act on a card that the person cannot see. */
function focusedCard({ focus }: Shell, project: Project): string | undefined {
  return isBoardInFront() && focus?.project === project ? focus.task : undefined;
}

function askForTask({ runtime }: Project, { title, card }: Declaration, focused?: string): Promise<string | undefined> {
  const action = title.replace(/…$/, "");
  const rank = (task: Task): number => (task.identifier === focused ? 0 : task.archived ? 2 : 1);
  const tasks = runtime.board.tasks
    .filter((task) => card?.applies?.(task) ?? true)
    .sort((a, b) => rank(a) - rank(b) || b.updatedAt - a.updatedAt);
  if (tasks.length === 0) throw new Refusal(`"${action}" applies to no task right now.`, "missing");
  return pick(
    `${action}: which task?`,
    tasks.map(({ identifier, title, column }) => ({
      label: `${identifier} ${title}`,
      description: findColumn(runtime.config.workflow.columns, column)?.name ?? column,
      value: identifier,
    })),
  );
}
