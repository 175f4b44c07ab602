import { isRunning } from "../../model/session";
import { agentStateOf, type Task } from "../../model/task";
import type { Declarations } from "../declaration";

export function canBeAllowed({ session }: Task): boolean {
  return session?.request?.kind === "permission" || session?.request?.kind === "guard";
}

/** The button that adds the open request's rules to the settings. It shows them, so that nothing is allowed unseen. */
export function alwaysAllowTitle({ session }: Task): string | undefined {
  const rules = session?.request?.rules;
  return rules && `Always Allow ${rules.join(", ")}`;
}

export function whatAlwaysAllowAdds({ session }: Task): string | undefined {
  const rules = session?.request?.rules;
  return rules && `Always Allow adds ${rules.join(", ")} to jidoka.agent.allow.`;
}

export const sessionCommands = {
  openTerminal: {
    title: "Open Agent's Terminal",
    summary: "Shows the agent's tab, and brings it back if it was closed.",
    argument: "{ task }",
    key: "t",
    card: { group: "open", applies: ({ session }) => isRunning(session) },
  },
  sendMessage: {
    title: "Send Message to Agent…",
    summary: "Resolves when the message is queued. The agent gets it once, when it can take it.",
    argument: "{ task, text }",
    key: "s",
    card: { group: "agent", applies: ({ archived }) => !archived },
  },
  withdrawMessage: {
    title: "Withdraw Queued Message…",
    summary: "Takes back a message that the agent does not have yet, by the message's id.",
    argument: "{ task, message }",
    key: "shift+w",
    card: { group: "agent", applies: ({ messages }) => messages.length > 0 },
  },
  suspendSession: {
    title: "Suspend Agent",
    summary: "Ends the process and frees its slot. The conversation can be resumed.",
    argument: "{ task }",
    key: "shift+s",
    card: { group: "agent", applies: ({ session }) => isRunning(session) || session?.state === "queued" },
  },
  resumeSession: {
    title: "Resume Agent",
    summary: "Goes on with the task's conversation, through the queue.",
    argument: "{ task }",
    key: "r",
    card: {
      group: "agent",
      applies: (task) => !task.archived && ["suspended", "exited"].includes(agentStateOf(task)),
    },
  },
  restartSession: {
    title: "Restart Agent…",
    summary: "Restarts the process in the same conversation, or with `fresh` in a new one.",
    argument: "{ task, fresh? }",
    key: "shift+r",
    card: { group: "agent", applies: ({ session, archived }) => session !== undefined && !archived },
  },
  answerRequest: {
    title: "Allow or Deny…",
    summary:
      "Answers the permission request or the guard that an agent is waiting on. With `always`, the request's rules join `jidoka.agent.allow`.",
    argument: "{ task, allow, always?, notes? }",
    key: "a",
    card: { group: "answer", applies: (task) => canBeAllowed(task) || task.session?.request?.kind === "background" },
  },
  answerPlan: {
    title: "Approve or Revise Plan…",
    summary: "Lets the agent build its plan, or sends the plan back with notes.",
    argument: "{ task, approve, notes? }",
    key: "shift+a",
    card: { group: "answer", applies: ({ plan }) => plan?.status === "proposed" },
  },
} satisfies Declarations;
