import { type Board, findTask } from "../../model/board";
import type { Changes } from "../../model/changes";
import type { Settings } from "../../model/settings";
import type { Task } from "../../model/task";
import { expand } from "../../model/template";
import { bullets, detailsOf, paragraphs, section } from "./brief";
import { sayWhenComplete } from "./feedback";
import { variablesOf } from "./variables";

interface Setting {
  board: Board;
  settings: Settings;
  folder: string;
  /** What the worktree holds, for a hand-over. */
  changes?: Changes & { paths: string[] };
}

const pathsShown = 100;

/** The first prompt of a new conversation. */
export function firstPrompt(task: Task, { board, settings, folder, changes }: Setting): string {
  const { prompt = settings.agent.prompt, opening, handover } = task.session ?? {};
  const instruction = task.messages.find(({ id }) => id === opening)?.text;
  const assignment = expand(prompt, variablesOf(task, folder));
  return paragraphs(
    handover ? assignment : (instruction ?? assignment),
    detailsOf(task, task.parent ? findTask(board, task.parent) : undefined),
    section("What an explorer found", task.stages.explore),
    section("A suggested plan", task.stages.plan),
    task.review?.status === "rejected" && section("Why an earlier attempt was rejected", task.review.notes),
    handover && handoverOf(task, changes, instruction ?? defaultInstruction(task)),
    task.claim && sayWhenComplete,
  );
}

function defaultInstruction({ built, session, messages }: Task): string {
  // A slash command cannot be part of a prompt.
  if (messages[0]?.kind === "command") return "Say only that you are ready. The next message has your instruction.";
  if (built) return "Review the change against the task, and say what you find.";
  return session?.mode === "plan" ? "Plan whatever is left to do." : "Finish whatever is left. If nothing is, say so.";
}

function handoverOf({ session, plan }: Task, changes: Setting["changes"], instruction: string): string {
  const more = changes && changes.paths.length > pathsShown ? [`and ${changes.paths.length - pathsShown} more`] : [];
  const summary =
    changes?.files &&
    `${changes.added} lines added and ${changes.removed} removed, in:\n${bullets([...changes.paths.slice(0, pathsShown), ...more])}`;
  return paragraphs(
    section("Hand-over", `You take this task over from ${session?.handover?.from}, in the same working directory.`),
    plan && !instruction.includes(plan.text) && section("The plan", plan.text),
    section("Changed so far", summary || "Nothing."),
    section("Its last message", session?.handover?.lastMessage),
    section("What to do now", instruction),
  );
}
