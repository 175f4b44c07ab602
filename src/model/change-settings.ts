import * as z from "zod";
import { strategySchema } from "./changes";
import { toolSchema } from "./project";

export const worktreeSettingsSchema = z.object({
  enabled: z.boolean().default(true).describe("Off runs agents in the project folder itself."),
  root: z.string().default("").describe("Where worktrees go. Empty is `<repo>.worktrees` beside the repository."),
  baseBranch: z.string().default("").describe("The base of cards that name none. Empty is the checkout's branch."),
  branchPrefix: z.string().default("jidoka/").describe("What the name of each task's branch starts with."),
  copyFiles: z.array(z.string()).default([]).describe("Ignored files to copy in, besides those in `.worktreeinclude`."),
  setupCommand: z
    .string()
    .default("")
    .describe("A script such as `npm ci`. It runs in each new worktree, and again when a lock file has changed."),
  runCommand: z.string().default("").describe("The script that Run App starts, such as `npm run dev`."),
  teardownCommand: z.string().default("").describe("A script that runs before a worktree is removed."),
  scriptsFrom: z
    .enum(["", ...toolSchema.options])
    .default("")
    .describe("Another tool whose file gives the scripts that are empty here, and more files to copy."),
  keepSpare: z
    .boolean()
    .default(true)
    .describe("Keeps a worktree ready, with its packages installed, so that tasks start at once."),
});

export const landingSettingsSchema = z.object({
  strategy: strategySchema.default("squash").describe("How a task's work joins its base."),
  message: z
    .string()
    .trim()
    .min(1)
    .default("{{title}}")
    .describe(
      "The message of the commits that Jidoka makes for a task. It takes `{{title}}`, `{{description}}` and `{{identifier}}`.",
    ),
  rounds: z
    .int()
    .nonnegative()
    .default(2)
    .describe("How often a conflict or a failed gate goes to the agent before you are called."),
  onDone: z
    .enum(["ask", "land", "pullRequest", "leave"])
    .default("ask")
    .describe("What happens to work that has not landed when you drag its card to Done."),
  cleanUp: z
    .boolean()
    .default(false)
    .describe("Removes the worktree and branch of a task that is done and has landed."),
  forge: z
    .enum(["auto", "github", "gitlab"])
    .default("auto")
    .describe("Whether pull requests use `gh` or `glab`. `auto` goes by the remote's address."),
  pollSeconds: z
    .number()
    .min(1)
    .default(60)
    .describe("How often a pull request with running checks is looked at. A quiet one is looked at less often."),
});
