import { nameFiles } from "../../git/errors";
import { type Conflict, failedChecks, hasLandedWork, isUnlanded, landingsOf } from "../../model/changes";
import type { Badge } from "../../model/messages";
import { rulesDigest } from "../../model/rules";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { counted } from "../plain-text";
import { command } from "./intents";

/** The facts that are worth a glance, the worrying ones first. */
export function badgesOf(task: Task, settings: Settings): Badge[] {
  const { session, messages, attachments, comments = [], parent, archived } = task;
  const caveats = session?.process ? (session.caveats ?? []) : [];
  const badges = [
    ...(task.conflicts ?? []).map((conflict) => conflictBadge(conflict, task)),
    ...caveats.map((text): Badge => ({ icon: "warning", text, title: text, tone: "warning" })),
    rulesBadge(task, settings),
    behindBadge(task),
    revertBadge(task) ?? landingBadge(task),
    fixBadge(task),
    pullRequestBadge(task),
    count("mail", messages, "Queued messages"),
    count("comment", comments, "Line comments that the agent does not have yet"),
    count("file-media", attachments, "Images"),
    task.savedWork.length > 0 && { icon: "save", text: "Saved work", title: "Work that was removed can be restored." },
    parent && { icon: "milestone", text: parent, title: `Part of the goal ${parent}.` },
    task.humanTask && { icon: "person", text: "Human", title: "No agent takes this task." },
    task.needsReview &&
      !archived &&
      !task.review && { icon: "eye", text: "Needs review", title: "It will wait for your verdict." },
  ];
  return badges.filter((badge) => typeof badge === "object");
}

function count(icon: string, items: unknown[], what: string): Badge | undefined {
  return items.length > 0 ? { icon, text: String(items.length), title: `${what}: ${items.length}` } : undefined;
}

function conflictBadge({ with: other, files }: Conflict, { worktree }: Task): Badge {
  const text = `Conflicts with ${other ?? worktree?.base ?? "its base"}`;
  const more = files.length > 5 ? ` and ${files.length - 5} more` : "";
  return { icon: "git-merge", text, title: `${text} in ${files.slice(0, 5).join(", ")}${more}.`, tone: "warning" };
}

function rulesBadge({ session }: Task, settings: Settings): Badge | undefined {
  if (!session?.process || !session.rules || session.rules === rulesDigest(settings, session.agent)) return undefined;
  const title =
    "The agent keeps the agent hooks, guards and validation that it started with. A restart would change them.";
  return { icon: "debug-restart", text: "Restart for new rules", title, tone: "warning" };
}

function fixBadge(task: Task): Badge | undefined {
  const fixed = task.review?.fixed;
  if (!fixed) return undefined;
  const title = `After your approval, the agent's fix changed ${nameFiles(fixed, 5)}.`;
  const { intent } = command("", "jidoka.reviewChangesSinceLastRound", task);
  return { icon: "wrench", text: "Fixed after approval", title, intent: isUnlanded(task) ? intent : undefined };
}

function behindBadge({ baseBehind, archived }: Task): Badge | undefined {
  if (!baseBehind || archived) return undefined;
  const { branch, remote, commits } = baseBehind;
  const title = `At the last fetch, ${remote} had ${counted(commits, "commit")} that ${branch} lacks. Pull to catch up.`;
  return { icon: "arrow-down", text: `${branch} is ${commits} behind ${remote}`, title, tone: "warning" };
}

/** Until the task lands again, or has new work. */
function revertBadge(task: Task): Badge | undefined {
  const { revertedBy, base = "its base", tree } = landingsOf(task).at(-1) ?? {};
  if (!revertedBy || (isUnlanded(task) && task.changes?.tree !== tree)) return undefined;
  const [text, what] = hasLandedWork(task) ? ["Partly reverted", "some of its work"] : ["Reverted", "its work"];
  return { icon: "discard", text: `${text} by ${revertedBy}`, title: `${revertedBy} took ${what} out of ${base}.` };
}

function landingBadge(task: Task): Badge | undefined {
  const base = task.worktree?.base ?? "its base";
  if (isUnlanded(task)) {
    if (!task.archived) return undefined;
    return { icon: "warning", text: "Not landed", title: `Its work is not in ${base}.`, tone: "warning" };
  }
  if (task.landed?.unchecked) {
    const title = `Its work is in ${base}, though no gate had cleared it.`;
    return { icon: "git-merge", text: "Landed with no check", title, tone: "warning" };
  }
  return task.landed && { icon: "git-merge", text: "Landed", title: `Its work is in ${base}.`, tone: "good" };
}

function pullRequestBadge(task: Task): Badge | undefined {
  if (!task.pullRequest) return undefined;
  const { url, state = "open", checks = [], problem } = task.pullRequest;
  const badge = { icon: "git-pull-request", text: `PR ${state}`, title: problem ?? url };
  if (state === "merged") return { ...badge, tone: "good" };
  if (state === "closed" || checks.length === 0) return badge;
  if (failedChecks(task).length > 0) return { ...badge, text: `${badge.text}, checks failed`, tone: "bad" };
  if (checks.some((check) => check.state === "pending")) return { ...badge, text: `${badge.text}, checks running` };
  return { ...badge, text: `${badge.text}, checks passed`, tone: "good" };
}
