import * as vscode from "vscode";
import type { Area } from "../area";
import { taskOperation } from "../operate";
import { giveVerdict } from "../review/verdict";
import { setAutopilot } from "./autopilot";
import type { claimCommands } from "./commands";
import { createTasksFromDocument } from "./document";

export const claimArea: Area<typeof claimCommands> = (shell) => ({
  createTasksFromDocument,

  async claimNextTask(call) {
    const task = await (await call.project()).runtime.operations.claimNextTask({});
    if (task && call.interactive) vscode.window.setStatusBarMessage(`Claimed ${task.identifier}`, 5000);
    return task;
  },

  setAutopilot,
  completeTask: taskOperation("completeTask"),

  reviewTask: (call) => giveVerdict(shell, call),
});
