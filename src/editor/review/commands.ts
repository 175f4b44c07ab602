import { failedChecks, hasLandedWork, isProposed, isUnlanded } from "../../model/changes";
import type { Task } from "../../model/task";
import type { Declaration, Declarations } from "../declaration";

export const revisionScheme = "jidoka-revision";
export const commentController = "jidoka.review";

/** The context key that is true while a task's diff is the active tab. */
export const reviewingKey = "jidoka.reviewing";

function onDiff(order: number): Declaration["menus"] {
  return { "editor/title": { when: reviewingKey, group: `navigation@-${9 - order}` } };
}

function onComment(menu: string, order: number): Declaration["menus"] {
  return { [`comments/${menu}`]: { when: `commentController == ${commentController}`, group: `inline@${order}` } };
}

const conflictsWithBase = ({ conflicts }: Task): boolean => conflicts?.some((conflict) => !conflict.with) ?? false;

export const commentCommands = {
  addComment: {
    title: "Add Comment",
    summary: "Keeps a line comment for the next Request Changes. `file` starts at the top of the repository.",
    argument: "{ task, file, line, endLine?, code?, text }",
    hidden: true,
    menus: onComment("commentThread/context", 1),
  },
  editComment: {
    title: "Edit Comment",
    summary: "A button of a line comment.",
    icon: "edit",
    hidden: true,
    menus: onComment("comment/title", 1),
  },
  deleteComment: {
    title: "Delete Comment",
    summary: "A button of a line comment.",
    icon: "trash",
    hidden: true,
    menus: onComment("comment/title", 2),
  },
  saveComment: {
    title: "Save Comment",
    summary: "A button of a line comment that is being edited.",
    hidden: true,
    menus: onComment("comment/context", 1),
  },
  cancelCommentEdit: {
    title: "Cancel",
    summary: "A button of a line comment that is being edited.",
    hidden: true,
    menus: onComment("comment/context", 2),
  },
} satisfies Declarations;

export const reviewCommands = {
  reviewChanges: {
    title: "Review Changes",
    summary: "Opens the task's changes in the multi-file diff, where lines take comments. Resolves with the files.",
    argument: "{ task }",
    icon: "diff-multiple",
    key: "d",
    card: { group: "open", applies: ({ worktree, landed }) => Boolean(worktree ?? landed?.commits) },
  },
  reviewChangesSinceLastRound: {
    title: "Review Changes Since Last Round",
    summary: "Opens only what has changed since your last verdict.",
    argument: "{ task }",
    icon: "history",
    key: "shift+d",
    card: { group: "open", applies: (task) => isUnlanded(task) && task.reviewedTree !== undefined },
  },
  requestChanges: {
    title: "Request Changes…",
    summary: "Sends your notes and line comments to the agent as one message, and puts the task back to work.",
    argument: "{ task, notes? }",
    icon: "request-changes",
    key: "shift+v",
    card: { group: "changes", applies: (task) => isUnlanded(task) || Boolean(task.comments?.length) },
    menus: onDiff(1),
  },
  approveChanges: {
    title: "Approve Changes",
    summary: "Gives the verdict `approved` on the task whose diff is open.",
    argument: "{ task }",
    icon: "check",
    menus: onDiff(2),
  },
  landTask: {
    title: "Land",
    summary:
      "Brings the task's work into its base branch, once the two together pass. The button also takes the card to Done. Resolves with `{ landed, reason? }`.",
    argument: "{ task }",
    icon: "git-merge",
    key: "l",
    card: { group: "changes", applies: (task) => task.worktree !== undefined && (!task.landed || isUnlanded(task)) },
    menus: onDiff(3),
  },
  createPullRequest: {
    title: "Create Pull Request",
    summary: "Pushes work that passes `after_doing`, and opens or updates its pull request. Resolves with `{ url }`.",
    argument: "{ task }",
    icon: "git-pull-request-create",
    card: { group: "changes", applies: (task) => task.worktree !== undefined && isUnlanded(task) && !isProposed(task) },
  },
  revertTask: {
    title: "Revert Landed Work",
    summary:
      "Makes a card that holds the reverse of what the task has landed, to be landed like any other. Resolves with that card, as `{ task }`.",
    argument: "{ task }",
    card: { group: "changes", applies: hasLandedWork },
  },
  reviewNext: {
    title: "Review Next",
    summary: "Opens the next change, plan, question or error that waits for you. Resolves with its task's identifier.",
    icon: "arrow-right",
    key: "v",
    board: "more",
    menus: onDiff(4),
  },
  updateFromBase: {
    title: "Update from Base",
    summary: "Merges the base branch into the task's worktree. Resolves with `{ conflicts }`.",
    argument: "{ task }",
    key: "u",
    card: { group: "changes", applies: ({ worktree, archived }) => worktree !== undefined && !archived },
  },
  resolveConflicts: {
    title: "Resolve Conflicts in Merge Tool",
    summary: "Opens the task's conflicts with its base in the merge editor.",
    argument: "{ task }",
    key: "shift+u",
    card: { group: "changes", applies: conflictsWithBase },
  },
  completeMerge: {
    title: "Complete Merge",
    summary: "The merge editor's button: it puts the result into the task's worktree.",
    hidden: true,
    menus: {
      "editor/title": { when: `isMergeEditor && mergeEditorBaseUri =~ /^${revisionScheme}:/`, group: "navigation@-9" },
    },
  },
  sendConflictsToAgent: {
    title: "Send Conflicts to Agent",
    summary: "Merges the base into the worktree and asks the agent to settle the conflicts.",
    argument: "{ task }",
    card: { group: "changes", applies: (task) => conflictsWithBase(task) && !task.archived },
  },
  openPullRequest: {
    title: "Show Pull Request",
    summary: "Opens the task's pull request in the browser, and reads its state again.",
    argument: "{ task }",
    card: { group: "open", applies: ({ pullRequest }) => pullRequest !== undefined },
  },
  sendChecksToAgent: {
    title: "Send Failing Checks to Agent",
    summary: "Tells the agent which checks of its pull request fail, with their logs where the forge has them.",
    argument: "{ task }",
    card: { group: "changes", applies: (task) => failedChecks(task).length > 0 && !task.archived },
  },
  cleanUpWorktrees: {
    title: "Clean Up Worktrees…",
    summary: "Shows disk use and removes worktrees: without `paths`, those of tasks that are done and have landed.",
    argument: "{ paths? }",
    key: "shift+l",
    board: "more",
  },
  restoreSavedWork: {
    title: "Restore Saved Work…",
    summary: "Brings back work kept under `refs/jidoka/`, or a deleted card: that `ref`, or a task's newest.",
    argument: "{ ref } or { task }",
    card: { group: "changes", applies: ({ savedWork }) => savedWork.length > 0 },
    board: "more",
  },
  ...commentCommands,
} satisfies Declarations;
