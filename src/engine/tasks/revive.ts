import { findTask } from "../../model/board";
import { type Brief, storedBriefSchema } from "../../model/brief";
import { landingsOf } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Attachment, Task } from "../../model/task";
import { note } from "../history";
import type { Step } from "../step";
import { addTask, definedIn, entrance } from "./create";
import { checkLinks } from "./links";

export interface Revival {
  title: string;
  baseBranch: string;
  /** The card as it was deleted, if that was kept. */
  was?: Task;
  attachments?: Attachment[];
}

const unlinked = (): Pick<Brief, "dependencies" | "parent" | "validates"> => ({
  dependencies: [],
  parent: "",
  validates: "",
});

/**
 * A new card for a deleted task. It runs none of its column's hooks, which could start an agent on it.
 * No verdict and no pass comes back: the work is judged anew.
 */
export function reviveTask(step: Step, { title, baseBranch, was, attachments = [] }: Revival): string {
  const brief = was ? storedBriefSchema.parse(was) : { title };
  const task = addTask(step, { ...brief, ...unlinked(), baseBranch }, entrance(step), "person");
  if (!was) return task.identifier;
  const { history, plan, stages, originalDescription, comments, savedWork, createdAt } = structuredClone(was);
  Object.assign(task, definedIn({ history, plan, originalDescription, comments, savedWork, createdAt, attachments }));
  if (landingsOf(was).length > 0) task.landings = structuredClone(landingsOf(was));
  if (stages.plan) task.stages.plan = stages.plan;
  note(step, task, "person", `Brought back from the deleted ${was.identifier}.`);
  relink(step, task, was);
  return task.identifier;
}

function relink(step: Step, task: Task, was: Task): void {
  task.dependencies = was.dependencies.filter((identifier) => findTask(step.board, identifier));
  if (was.parent && step.find(was.parent)?.type === "goal") task.parent = was.parent;
  try {
    checkLinks(step, task);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    Object.assign(task, unlinked());
    note(step, task, "board", `Its links to other tasks were left out. ${error.message}`);
  }
}
