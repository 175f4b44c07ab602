import type { Action, Detail } from "../../model/messages";
import type { Task } from "../../model/task";
import { command, operation } from "./intents";
import { menuOf } from "./menu";
import { lacksSetUp } from "./status";

/** The commands that are worth a button in the detail view, each shown when the card's menu has it. */
const buttons = {
  error: {
    raiseGateTimeout: "Raise Time Limit…",
    retryWithoutWorktree: "Run Without a Worktree",
    moveAnyway: "Move Anyway",
    dismissError: "Dismiss",
  },
  work: {
    runApp: "Run App",
    openShell: "Open Shell",
    completeTask: "Complete",
    suspendSession: "Suspend",
    restartSession: "Restart…",
  },
  changes: {
    reviewChanges: "Review Changes",
    reviewChangesSinceLastRound: "Since Last Round",
    landTask: "Land",
    createPullRequest: "Create Pull Request",
    updateFromBase: "Update from Base",
    resolveConflicts: "Resolve Conflicts",
    sendConflictsToAgent: "Send Conflicts to Agent",
    sendChecksToAgent: "Send Failed Checks to Agent",
    revertTask: "Revert Landed Work",
    restoreSavedWork: "Restore Saved Work…",
  },
};

export function actionsOf(task: Task): Detail["actions"] {
  const { identifier, error } = task;
  const sendRun =
    error?.run && !lacksSetUp(task)
      ? [operation("Send to Agent", "sendRunToAgent", { task: identifier, run: error.run })]
      : [];
  return {
    status: error ? [...sendRun, ...offered(buttons.error, task)] : offered(buttons.work, task),
    changes: offered(buttons.changes, task),
  };
}

function offered(labels: Record<string, string>, task: Task): Action[] {
  const menu = menuOf(task);
  return Object.entries(labels)
    .filter(([name]) => menu.includes(name))
    .map(([name, label]) => command(label, `jidoka.${name}`, task));
}
