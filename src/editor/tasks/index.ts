import { existsSync } from "node:fs";
import * as vscode from "vscode";
import { nameFiles } from "../../git/errors";
import { hasLandedWork } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { keptDeletedCards } from "../../runtime/deleted-cards";
import type { Area } from "../area";
import { addressOf, operate, taskOperation } from "../operate";
import { askText } from "../pick";
import { addAttachment, removeAttachment } from "./attachments";
import type { taskCommands } from "./commands";
import { explainMove, moveAnyway, moveTask } from "./moves";

export const taskArea: Area<typeof taskCommands> = (shell) => ({
  async createTask(call) {
    const project = await call.project();
    const title = await call.field("title", () => askText("New Task", "What is to be done?"));
    const description = await call.field("description", () =>
      askText("New Task", "Details for the agent, or just Enter", { optional: true }),
    );
    const task = await operate(project, "createTask", { ...call.argument, title, description });
    if (call.interactive) await vscode.commands.executeCommand("jidoka.openBoard", addressOf(project));
    return task;
  },

  async editTask(call) {
    const { project, task } = await call.task();
    if (!call.interactive) return operate(project, "editTask", call.argument);
    return vscode.commands.executeCommand("jidoka.openBoard", { ...addressOf(project, task.identifier), edit: true });
  },

  async deleteTask(call) {
    const { project, task } = await call.task();
    const large = call.interactive ? await project.runtime.operations.listLargeFiles({ task: task.identifier }) : [];
    await call.confirm(`Delete ${task.identifier}, "${task.title}"?`, "Delete", consequencesOfDeleting(task, large));
    await project.runtime.operations.deleteTask({ task: task.identifier });
  },

  async retryWithoutWorktree(call) {
    const { project, task } = await call.task();
    await project.settings.update("worktree.enabled", false);
    await project.runtime.operations.retryTask({ task: task.identifier });
  },

  async openWorktree(call) {
    const { task } = await call.task();
    const path = task.worktree?.cwd ?? task.worktree?.path;
    if (!path || !existsSync(path)) {
      throw new Refusal(`${task.identifier} has no worktree. It gets one when its agent starts.`, "missing");
    }
    await vscode.commands.executeCommand("vscode.openFolder", vscode.Uri.file(path), { forceNewWindow: true });
  },

  moveTask: (call) => moveTask(shell, call),
  moveAnyway,
  explainMove,
  addAttachment,
  removeAttachment,
  retryTask: taskOperation("retryTask"),
  dismissError: taskOperation("dismissError"),
  restoreDescription: taskOperation("restoreDescription"),
});

function consequencesOfDeleting(task: Task, large: string[]): string {
  return [
    `"Restore Saved Work" brings the card back${task.worktree ? ", with any work that has not landed" : ""}.`,
    `Of the cards that have no work to save, the last ${keptDeletedCards} are kept.`,
    hasLandedWork(task) && "What has landed stays.",
    large.length > 0 && `Too large to keep, and deleted for good: ${nameFiles(large)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
