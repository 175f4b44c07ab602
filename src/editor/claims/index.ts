import * as vscode from "vscode";
import type { Verdict } from "../../model/review";
import type { Area } from "../area";
import { taskOperation } from "../operate";
import { askText, type Choice, pick } from "../pick";
import { setAutopilot } from "./autopilot";
import type { claimCommands } from "./commands";
import { createTasksFromDocument } from "./document";

const verdicts: Choice<Verdict>[] = [
  { label: "Approve", detail: "Runs after_review, then moves the task to Done.", icon: "check", value: "approved" },
  { label: "Request Changes", detail: "Sends your notes to the agent.", icon: "reply", value: "changes_requested" },
  { label: "Reject", detail: "Saves the work under a ref, and starts the task over.", icon: "x", value: "rejected" },
];

export const claimArea: Area<typeof claimCommands> = () => ({
  createTasksFromDocument,

  async claimNextTask(call) {
    const task = await (await call.project()).runtime.operations.claimNextTask({});
    if (task && call.interactive) vscode.window.setStatusBarMessage(`Claimed ${task.identifier}`, 5000);
    return task;
  },

  setAutopilot,
  completeTask: taskOperation("completeTask"),

  reviewTask: taskOperation("reviewTask", {
    verdict: ({ identifier, title }) => pick(`Your verdict on ${identifier} ${title}`, verdicts),
    notes: async ({ identifier }, _, { verdict }) =>
      verdict === "approved"
        ? ""
        : askText(`Notes on ${identifier}`, "What should be different?", { optional: verdict === "rejected" }),
  }),
});
