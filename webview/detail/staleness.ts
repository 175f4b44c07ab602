import { isUnlanded } from "../../src/model/changes";
import type { Badge } from "../../src/model/messages";
import type { Run } from "../../src/model/run";
import type { Task } from "../../src/model/task";

/** How far a result can be relied on: who saw it run, and whether the files are still those that it ran on. */
export function marksOf(
  { tree, reported, outcome, hook }: Partial<Pick<Run, "tree" | "reported" | "outcome" | "hook">>,
  task: Task,
): Badge[] {
  if (reported)
    return [
      {
        icon: "comment",
        text: "Reported",
        title: "An outside agent said so. The board did not see it run.",
        tone: "warning",
      },
    ];
  // Landing brings the base in, which changes the files of work that is finished.
  if (!tree || !task.changes || (task.landed && !isUnlanded(task))) return [];
  if (tree !== task.changes.tree)
    return [{ icon: "history", text: "Stale", title: "The files have changed since this ran.", tone: "warning" }];
  if (outcome !== "passed" || hook?.type === "land") return [];
  return [{ icon: "verified", text: "Verified", title: "The board ran this on the files as they are now." }];
}
