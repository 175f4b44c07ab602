import { isBeingChecked } from "../../engine/claims/checks";
import { setUpSource } from "../../engine/runs";
import { hasLostConversation } from "../../engine/sessions/lost";
import { isBusy } from "../../engine/sessions/messages";
import { isProposed, isUnlanded } from "../../model/changes";
import type { Action, Status } from "../../model/messages";
import type { Run } from "../../model/run";
import { agentStateOf, hasStoppedShort, type Task } from "../../model/task";
import { findColumn, type Workflow } from "../../model/workflow";
import { needsCheckout } from "../gates/commands";
import { command, operation, reveal } from "./intents";
import type { Relations } from "./relations";

const detailLength = 400;
const landingSteps = { queued: "Waiting to land", combining: "Landing", checking: "Checking before it lands" };

/** Who has the next move, and what they are doing or have to do. The first that applies wins. */
export function statusOf(task: Task, relations: Relations, workflow: Workflow): Status | undefined {
  const status =
    question(task) ??
    backgroundWork(task) ??
    check(task, workflow) ??
    withDelivery(stop(task) ?? work(task, relations) ?? rest(task, relations), task, workflow);
  if (!status?.detail || status.detail.length <= detailLength) return status;
  return { ...status, detail: `${status.detail.slice(0, detailLength)}…` };
}

function question(task: Task): Status | undefined {
  const { identifier, plan, session } = task;
  if (task.archived) return undefined;
  if (plan?.status === "proposed" && !task.checking) {
    const approve = operation("Approve", "answerPlan", { task: identifier, approve: true });
    return {
      turn: "person",
      icon: "map",
      label: "Plan to approve",
      actions: [reveal("Read Plan", task, "plan"), approve],
    };
  }
  const request = session?.request;
  if (agentStateOf(task) !== "waiting" || request?.kind === "plan" || request?.kind === "background") return undefined;

  if (!request || request.kind === "terminal") {
    const actions = [command("Open Terminal", "jidoka.openTerminal", task)];
    return { turn: "person", icon: "question", label: "Waiting in its terminal", detail: request?.summary, actions };
  }
  const answer = (label: string, allow: boolean, always?: true): Action =>
    operation(label, "answerRequest", { task: identifier, request: request.id, allow, ...(always && { always }) });
  const always = request.rules ? [answer(`Always Allow ${request.rules.join(", ")}`, true, true)] : [];
  return {
    turn: "person",
    icon: request.kind === "guard" ? "shield" : "key",
    label: "Waiting for permission",
    detail: request.summary,
    actions: [answer("Allow", true), answer("Deny", false), ...always],
  };
}

/** It comes before the checks, since a landing may be waiting for this very turn. */
function backgroundWork(task: Task): Status | undefined {
  const { request, state } = task.session ?? {};
  if (request?.kind !== "background") return undefined;
  // While the next move is not the person's, a card shows only the buttons that are commands.
  const answer = (label: string, allow: boolean): Action => ({
    label,
    intent: {
      kind: "command",
      name: "jidoka.answerRequest",
      argument: { task: task.identifier, request: request.id, allow },
    },
  });
  const status = { icon: "server-process", detail: request.summary };
  const stopWaiting = answer("Stop Waiting", true);
  if (state !== "waiting")
    return { ...status, turn: "agent", label: "Waiting for background work", actions: [stopWaiting] };
  const actions = [stopWaiting, answer("Keep Waiting", false)];
  return { ...status, turn: "person", label: "Its background work has not ended", actions };
}

function check(task: Task, { columns }: Workflow): Status | undefined {
  const run = runningIn(task);
  const running = { turn: "check", icon: "sync~spin", detail: run?.summary ?? run?.label, at: run?.startedAt } as const;
  if (task.landing && task.landing !== "fixing") return { ...running, label: landingSteps[task.landing] };
  if (task.checking && task.landing !== "fixing") {
    const target = findColumn(columns, task.checking.to)?.name ?? task.checking.to;
    const awaitsTurn = task.delivery && !run && isBusy(task);
    if (awaitsTurn) return { ...running, label: `Waiting for its agent, then on to ${target}` };
    return { ...running, label: `Checking for ${target}` };
  }
  if (run?.source === setUpSource && !task.session?.process?.pid)
    return { ...running, label: `Running the ${run.label}`, detail: undefined };
  // A hook that drives the agent, or waits for its slot, is better told by the agent's own state.
  const state = agentStateOf(task);
  if (!run || state === "queued" || (task.session?.process && state !== "idle")) return undefined;
  return { ...running, turn: state === "working" ? "agent" : "check", label: `Running a ${run.kind}` };
}

function stop(task: Task): Status | undefined {
  const { identifier, error } = task;
  if (task.arriving) return undefined;
  if (hasLostConversation(task)) {
    const actions = [operation("Start New Conversation", "retryTask", { task: identifier })];
    return { turn: "person", icon: "error", failed: true, label: "Cannot resume", detail: error?.message, actions };
  }
  if (error) {
    const actions = [operation("Retry", "retryTask", { task: identifier })];
    if (lacksSetUp(task)) actions.push(command("Set Up Project…", "jidoka.setUpProject"));
    if (needsCheckout(task)) actions.push(command("Run Gates in Checkout…", "jidoka.runGatesInCheckout", task));
    if (error.run) actions.push(reveal("Show Output", task, "runs"));
    const label = error.blocked ? "Stopped by a gate" : "Stopped";
    return { turn: "person", icon: "error", failed: true, label, detail: error.message, actions };
  }
  if (task.archived) return undefined;
  if (task.review?.status === "pending") {
    const actions = [reveal("Review", task, "evidence")];
    const label = task.review.again ? "Changed after approval" : "Ready for review";
    return { turn: "person", icon: "eye", label, detail: task.completion?.summary, actions };
  }
  if (!hasStoppedShort(task)) return undefined;
  const actions = [
    command("Reply…", "jidoka.sendMessage", task),
    operation("Complete", "completeTask", { task: identifier }),
  ];
  return { turn: "person", icon: "comment", label: "Idle, not complete", detail: task.session?.lastMessage, actions };
}

/** Work that rests in a review column, and a revert anywhere before Done, can be landed or proposed from its card. */
function withDelivery(status: Status | undefined, task: Task, { columns }: Workflow): Status | undefined {
  const isFinished = findColumn(columns, task.column)?.role === "review" || (task.reverts && !task.archived);
  const isAtRest = !(isBusy(task) || task.error || task.arriving || task.landing || isBeingChecked(task));
  if (!isFinished || !isAtRest || !task.worktree || !isUnlanded(task) || task.discarding) return status;
  const deliveries = [command("Land", "jidoka.landTask", task)];
  if (!isProposed(task)) {
    const isOpen = task.pullRequest?.state !== undefined && ["open", "draft"].includes(task.pullRequest.state);
    deliveries.push(command(`${isOpen ? "Update" : "Create"} Pull Request`, "jidoka.createPullRequest", task));
  }
  if (!status) return { turn: "nobody", icon: "git-branch", label: "Not landed", actions: deliveries };
  const { actions = [] } = status;
  return { ...status, actions: status.turn === "person" ? [...actions, ...deliveries] : [...deliveries, ...actions] };
}

/** Whether what stopped the task is a worktree that is not set up, which its agent cannot help. */
export function lacksSetUp({ error, runs }: Task): boolean {
  return runs.some(({ id, needsSetUp }) => id === error?.run && needsSetUp);
}

function work(task: Task, { place }: Relations): Status | undefined {
  const { activity, estimated, retrying } = task.session ?? {};
  const guess = estimated ? " (estimated)" : "";
  switch (agentStateOf(task)) {
    case "queued":
      return { turn: "nobody", icon: "watch", label: place ? `Queued · #${place} in line` : "Queued" };
    case "starting":
      return { turn: "agent", icon: "loading~spin", label: "Starting" };
    case "working":
    case "waiting":
      if (retrying) return { turn: "agent", icon: "warning", label: "Retrying its model call", detail: retrying };
      return {
        turn: "agent",
        icon: "loading~spin",
        label: `Working${guess}`,
        detail: activity?.text,
        at: activity?.at,
      };
    case "idle": {
      const endings = { done: "Idle", interrupted: "Idle, interrupted", failed: "Idle, its turn failed" };
      const ending = task.session?.lastTurn ?? "done";
      const detail = task.session?.lastMessage ?? activity?.text;
      return { turn: "nobody", icon: ending === "done" ? "check" : "warning", label: endings[ending] + guess, detail };
    }
    default:
      return undefined;
  }
}

function rest(task: Task, { blockers }: Relations): Status | undefined {
  if (task.archived) return undefined;
  const outsider = task.claim?.external?.agentName;
  if (outsider) return { turn: "agent", icon: "remote", label: `Claimed by ${outsider}` };
  if (blockers.length > 0) return { turn: "nobody", icon: "lock", label: `Blocked by ${blockers.join(", ")}` };
  const state = agentStateOf(task);
  if (state === "none") return undefined;
  const actions = [operation("Resume", "resumeSession", { task: task.identifier })];
  return state === "suspended"
    ? { turn: "nobody", icon: "debug-pause", label: "Suspended", actions }
    : { turn: "nobody", icon: "debug-stop", label: "Exited", actions };
}

function runningIn(task: Task): Run | undefined {
  return task.runs.findLast(({ outcome }) => outcome === "running");
}
