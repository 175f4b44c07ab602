import type { Declarations } from "../declaration";

const onDocuments = "resourceExtname =~ /^\\.(md|markdown|txt|rst|adoc)$/i && resourceScheme != jidoka-run";

export const claimCommands = {
  createTasksFromDocument: {
    title: "Create Tasks from Document",
    summary: "Has an agent break the open requirements file into goals and tasks, and resolves with them.",
    argument: "{ text, name? }",
    key: "shift+n",
    board: "more",
    menus: {
      "explorer/context": { when: onDocuments, group: "jidoka" },
      "editor/context": { when: onDocuments, group: "jidoka" },
    },
  },
  claimNextTask: {
    title: "Claim Next Task",
    summary: "Starts the most urgent task that is ready, and resolves with it. If there is none it says why.",
    key: "c",
    board: "more",
  },
  setAutopilot: {
    title: "Autopilot…",
    summary:
      "Keeps free slots filled with ready tasks, until it has claimed `limit` of them. With `review`, each waits for your verdict.",
    argument: "{ on, limit?, review? }",
    key: "shift+g",
    board: "more",
  },
  completeTask: {
    title: "Mark as Complete",
    summary: "Says that the work is finished, so that its checks and its review begin.",
    argument: "{ task, summary?, notes?, actualComplexity? }",
    key: "shift+c",
    card: {
      group: "move",
      applies: ({ startedAt, archived, completion, review }) =>
        startedAt !== undefined && !archived && !completion && review?.status !== "pending",
    },
  },
  reviewTask: {
    title: "Give Verdict…",
    summary: "Gives a person's verdict: `approved`, `changes_requested` or `rejected`. Resolves with the task.",
    argument: "{ task, verdict, notes? }",
    key: "enter",
    card: { group: "answer", applies: ({ review }) => review?.status === "pending" },
  },
} satisfies Declarations;
