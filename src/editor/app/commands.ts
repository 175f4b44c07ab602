import { appProcess } from "../../model/app";
import type { Declarations } from "../declaration";

export const appCommands = {
  runApp: {
    title: "Run App",
    summary: "Starts the project's app in the task's worktree and opens it. Resolves with `{ url }` once it answers.",
    argument: "{ task }",
    key: "z",
    card: {
      group: "open",
      applies: ({ startedAt, archived, type }) => startedAt !== undefined && !archived && type !== "goal",
    },
  },
  stopApp: {
    title: "Stop App",
    summary: "Ends the task's app and all that it started.",
    argument: "{ task }",
    key: "shift+z",
    card: { group: "open", applies: (task) => appProcess(task) !== undefined },
  },
  showAppLog: {
    title: "Show App's Log",
    summary: "Opens what the task's app has printed.",
    argument: "{ task }",
    card: { group: "open", applies: ({ app }) => app !== undefined },
  },
  openShell: {
    title: "Open Shell",
    summary: "Opens a terminal in the task's worktree, with the task's ports.",
    argument: "{ task }",
    key: "q",
    card: { group: "open", applies: ({ worktree }) => worktree?.path !== undefined },
  },
} satisfies Declarations;
