import * as z from "zod";
import { type Comment, commentSchema, deliverySchema } from "./changes";
import { listOf, nameSchema, pathSchema } from "./input";
import { limits } from "./limits";

const task = nameSchema.min(1);
const oneTask = z.object({ task });
const paths = listOf(pathSchema, limits.files);

export const changeOperationSchemas = {
  /** A person's move to Done that lands the work, or opens a pull request, once every gate on the way has passed. */
  deliverTask: z.object({ task, column: nameSchema.min(1), delivery: deliverySchema }),
  /** Whether a person's move would close the task with work that is only on its branch. */
  wouldLeaveWork: z.object({ task, column: nameSchema.min(1) }),
  createPullRequest: oneTask,
  /** Looks at the task's worktree again. With `shown` the person now sees its diff; `edited` are files that they saved. */
  refreshChanges: z.object({ task, shown: z.boolean().optional(), edited: paths.optional() }),
  /** Makes a card that holds the reverse of what the task has landed, unless one is waiting already. */
  revertTask: oneTask,
  updateFromBase: oneTask,
  /** Asks the agent to settle the conflicts with the base. */
  sendConflictsToAgent: oneTask,
  addComment: commentSchema.extend({ task, file: pathSchema.min(1) }),
  editComment: z.object({ task, comment: nameSchema, text: commentSchema.shape.text }),
  deleteComment: z.object({ task, comment: nameSchema }),
  refreshPullRequest: oneTask,
  sendChecksToAgent: oneTask,
  listWorktrees: z.unknown().optional(),
  /** Without `paths`, the worktrees of tasks that are done and have landed. */
  cleanUpWorktrees: z.object({ paths: paths.optional() }).prefault({}),
  /** The ignored files of a task that are too large to be saved if its worktree goes. */
  listLargeFiles: oneTask,
  listSavedWork: z.unknown().optional(),
  restoreSavedWork: z.object({ ref: nameSchema.min(1) }),
};

export interface WorktreeUse {
  path: string;
  bytes: number;
  /** Absent for the spare and for an orphan. */
  task?: string;
  /** `unlanded` and `landed` are tasks that are not in progress. An `orphaned` one is what a kill left with no card. */
  state: "active" | "unlanded" | "landed" | "spare" | "orphaned";
  /** Its ignored files and folders that are too large to be saved, if it has any. */
  large?: string[];
}

export interface SavedWorkEntry {
  /** A git ref, or `card:<uuid>` for a deleted card that had no work to save. */
  ref: string;
  savedAt: number;
  identifier: string;
  title: string;
  /** True if the task is no longer on this board. */
  deleted: boolean;
  /** Set for the work of a worktree that an agent made inside the task's: where that was. */
  inner?: string;
}

export interface ChangeResults {
  deliverTask: { moved: boolean; reason?: string };
  wouldLeaveWork: boolean;
  createPullRequest: { url: string };
  /** The identifier of the revert's card. */
  revertTask: { task: string };
  updateFromBase: { conflicts: string[] };
  addComment: Comment;
  listWorktrees: WorktreeUse[];
  cleanUpWorktrees: { removed: WorktreeUse[]; problems: string[] };
  listLargeFiles: string[];
  listSavedWork: SavedWorkEntry[];
  /** The identifier of the task that now has the work. */
  restoreSavedWork: { task: string };
}
