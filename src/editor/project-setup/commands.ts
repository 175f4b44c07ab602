import type { Declarations } from "../declaration";

export const projectCommands = {
  detectProject: {
    title: "Detect Project",
    summary: "Resolves with `{ setup?, test?, lint?, run?, teardown?, copyFiles, source, problems }`. It runs nothing.",
    hidden: true,
  },
  setUpProject: {
    title: "Set Up Project…",
    summary:
      "Shows the project's detected scripts on the board. Given `{}`, or fields that replace those, it tries them and resolves when they are in force.",
    argument: "{ setup?, test?, lint?, run?, teardown?, copyFiles? }",
    key: "shift+p",
    board: "more",
  },
  setUpWorktree: {
    title: "Run Set-up Again",
    summary: "Runs the project's set-up in the task's worktree, even if nothing has changed.",
    argument: "{ task }",
    key: "shift+b",
    card: { group: "changes", applies: ({ worktree, archived }) => worktree?.path !== undefined && !archived },
  },
} satisfies Declarations;
