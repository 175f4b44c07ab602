import * as vscode from "vscode";
import type { Task } from "../../model/task";
import type { Area } from "../area";
import { askInDialog } from "../call";
import { operate, taskOperation } from "../operate";
import { answered, askText, pick } from "../pick";
import type { Project } from "../project";
import { type sessionCommands, whatAlwaysAllowAdds } from "./commands";
import { linkToWorktrees } from "./links";
import { AgentTabs } from "./tabs";

export const sessionArea: Area<typeof sessionCommands> = (shell) => {
  const tabs = new WeakMap<Project, AgentTabs>();
  shell.eachProject((project) => {
    const own = new AgentTabs(project);
    tabs.set(project, own);
    return own;
  });
  shell.context.subscriptions.push(
    linkToWorktrees((terminal) =>
      shell.projects.map((project) => tabs.get(project)?.worktreeOf(terminal)).find(Boolean),
    ),
  );

  return {
    async openTerminal(call) {
      const { project, task } = await call.task();
      tabs.get(project)?.show(task);
    },

    sendMessage: taskOperation("sendMessage", {
      text: ({ identifier }) => askText(`Message for ${identifier}`, "The agent gets it when it can take it."),
    }),
    withdrawMessage: taskOperation("withdrawMessage", {
      message: ({ messages }) =>
        pick(
          "Withdraw which message?",
          messages.map(({ id, text }) => ({ label: text, value: id })),
        ),
    }),

    suspendSession: taskOperation("suspendSession"),
    resumeSession: taskOperation("resumeSession"),
    restartSession: taskOperation("restartSession", {
      fresh: ({ identifier }) =>
        pick(`Restart the agent of ${identifier}`, [
          { label: "In the Same Conversation", value: false },
          { label: "In a New Conversation", detail: "The worktree stays as it is.", value: true },
        ]),
    }),

    async answerRequest(call) {
      const { project, task } = await call.task();
      // The answer is for the request that was shown, whatever the agent asks while the person reads it.
      const request = await call.field("request", async () => task.session?.request?.id ?? "");
      const mustAsk = call.interactive && call.argument.allow === undefined;
      const chosen = mustAsk ? await answered(askToAllow(task)) : {};
      return operate(project, "answerRequest", { ...call.argument, task: task.identifier, request, ...chosen });
    },
    answerPlan: taskOperation("answerPlan", {
      approve: ({ identifier, title }) =>
        pick(`The plan for ${identifier} ${title}`, [
          { label: "Approve", icon: "check", value: true },
          { label: "Revise", icon: "reply", value: false },
        ]),
      notes: async ({ identifier }, _, { approve }) =>
        approve ? "" : askText(`Revise the plan for ${identifier}`, "What should be different?"),
    }),
  };
};

/** A dialog, because a list of choices would cut off a long command. */
async function askToAllow(task: Task): Promise<{ allow: boolean; always: boolean } | undefined> {
  const { kind, summary = "", detail, rules } = task.session?.request ?? {};
  if (kind === "background") {
    const question = `${task.identifier} is waiting for its background work`;
    const answer = await askInDialog(question, ["Stop Waiting", "Keep Waiting"], summary);
    return answer ? { allow: answer === "Stop Waiting", always: false } : undefined;
  }
  const question = `${task.identifier}: ${summary}`;
  const options = { modal: true, detail: [detail, whatAlwaysAllowAdds(task)].filter(Boolean).join("\n\n") };
  const answer = await vscode.window.showWarningMessage(
    question,
    options,
    "Deny",
    "Allow",
    ...(rules ? ["Always Allow"] : []),
  );
  return answer ? { allow: answer !== "Deny", always: answer === "Always Allow" } : undefined;
}
