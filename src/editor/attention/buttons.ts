import { hasLostConversation } from "../../engine/sessions/lost";
import type { Notice } from "../../model/notice";
import { hasStoppedShort, type Task } from "../../model/task";
import { needsCheckout } from "../gates/commands";
import type { Button } from "../notify";
import { lacksSetUp } from "../panel/status";
import { reviewCommands } from "../review/commands";
import { runCommands } from "../runs/commands";
import { alwaysAllowTitle, canBeAllowed } from "../sessions/commands";
import { taskCommands } from "../tasks/commands";

function button(title: string, command: string, argument: Button["argument"] = {}): Button {
  return { title, command: `jidoka.${command}`, argument };
}

/** The ways out of what a notice reports. */
export function buttonsFor(kind: Notice["kind"], task: Task): Button[] {
  const terminal = button("Open terminal", "openTerminal");
  switch (kind) {
    case "error":
      return errorButtons(task);
    case "waiting": {
      if (hasStoppedShort(task)) return [terminal, button("Mark as complete", "completeTask")];
      const answer = (title: string, argument: object): Button =>
        button(title, "answerRequest", { request: task.session?.request?.id, ...argument });
      if (task.session?.request?.kind === "background") {
        return [answer("Stop waiting", { allow: true }), answer("Keep waiting", { allow: false }), terminal];
      }
      if (!canBeAllowed(task)) return [terminal];
      const always = alwaysAllowTitle(task);
      return [
        answer("Allow", { allow: true }),
        answer("Deny", { allow: false }),
        always ? answer(always, { allow: true, always: true }) : button("Show task", "openBoard"),
      ];
    }
    case "plan":
      return [button("Read plan", "openBoard", { tab: "plan" }), button("Approve", "answerPlan", { approve: true })];
    case "review":
      return [
        button("Review", "openBoard", { tab: "evidence" }),
        button("Approve", "reviewTask", { verdict: "approved" }),
      ];
    case "finished":
      return [terminal, button("Show task", "openBoard")];
    case "info":
      return [button("Show task", "openBoard")];
  }
}

export function onlyLooks({ command }: Button): boolean {
  return /^jidoka\.(open|show)/.test(command);
}

/** What a notice is about. Once that has changed, "Approve" would approve something that the person has not seen. */
export function subjectOf(kind: Notice["kind"], task: Task): unknown {
  const { error, plan, review, session } = task;
  const waiting = session?.request ?? hasStoppedShort(task);
  const subjects: Partial<Record<Notice["kind"], unknown>> = { error, plan, review, waiting };
  return subjects[kind];
}

function errorButtons(task: Task): Button[] {
  const { error, runs, session } = task;
  if (hasLostConversation(task)) return [button("Start new conversation", "retryTask")];
  if (lacksSetUp(task)) return [button("Set up project", "setUpProject"), button("Retry", "retryTask")];
  if (taskCommands.retryWithoutWorktree.card.applies(task)) {
    return [button("Run without a worktree", "retryWithoutWorktree"), button("Retry", "retryTask")];
  }
  if (needsCheckout(task))
    return [button("Edit gates", "editGates"), button("Run gates in checkout", "runGatesInCheckout")];
  const metConflict = runs.some(({ id, conflicted }) => id === error?.run && conflicted);
  if (metConflict && reviewCommands.resolveConflicts.card.applies(task)) {
    return [button("Open merge tool", "resolveConflicts"), button("Send to agent", "sendConflictsToAgent")];
  }
  const run = error?.run;
  const canRaise = runCommands.raiseGateTimeout.card.applies(task);
  return [
    run ? button("Show output", "showRunOutput", { run }) : button("Show task", "openBoard"),
    canRaise && button("Raise the limit", "raiseGateTimeout"),
    !canRaise && run && session && button("Send to agent", "sendRunToAgent", { run }),
    error && (error.blocked ? button("Move anyway", "moveAnyway") : button("Retry", "retryTask")),
  ].filter((offered) => typeof offered === "object");
}
