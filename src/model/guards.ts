import * as z from "zod";
import { agentHooksSchema, isRegExp } from "./agent-hooks";

const seconds = z.number().positive().max(86_400);
const texts = z.array(z.string().min(1));

const secrets = [".env", ".env.*", "!.env.example", "!.env.sample", "!.env.template"];
const lockFiles =
  `package-lock.json npm-shrinkwrap.json yarn.lock pnpm-lock.yaml bun.lock bun.lockb deno.lock Cargo.lock
  go.sum poetry.lock uv.lock Pipfile.lock Gemfile.lock composer.lock mix.lock pubspec.lock Podfile.lock flake.lock
  packages.lock.json gradle.lockfile`.split(/\s+/);

export const guardsSchema = z.object({
  protectedFiles: texts
    .default([...secrets, ...lockFiles, ".git"])
    .describe("Files that agents may not write, as in `.gitignore`: `!` makes an exception. Empty turns this off."),
  unreadableFiles: texts.default([]).describe("Files that agents may not read either, such as `.env`."),
  destructiveCommands: z
    .enum(["ask", "deny", "off"])
    .default("ask")
    .describe("What happens to a command that would lose work or reach beyond the card. `ask` waits on the card."),
  destructivePatterns: z
    .array(z.string().min(1).refine(isRegExp, "is not a valid regular expression"))
    .default([])
    .describe("More destructive commands, as regular expressions that match from a command's start."),
  answerTimeout: seconds
    .default(300)
    .describe("How many seconds a guard waits for Allow or Deny. No answer means deny."),
  protectedBranches: texts
    .default(["main", "master"])
    .describe("Branches that agents may not push to or from, such as `release/*`. Empty turns this off."),
  stayInWorktree: z.boolean().default(true).describe("Refuses edits in your checkout and in other tasks' worktrees."),
  formatAndLint: z
    .boolean()
    .default(false)
    .describe("Runs the project's formatter, then its linter, after each edit. What is left goes back to the agent."),
  formatFiles: texts.default(["*"]).describe("The files to format and lint, as in `.gitignore`."),
  markdownTidy: z
    .boolean()
    .default(false)
    .describe("Tags bare code fences and collapses blank lines in the Markdown that an agent writes."),
  sessionStatus: z
    .boolean()
    .default(false)
    .describe("Tells the agent its branch, changes and last commit when a session starts."),
  sessionStatusCommands: texts.default([]).describe("Commands whose output is added to the session status."),
  notify: z.boolean().default(false).describe("Notifies you when an agent needs input or ends a long turn."),
  notifyAfter: z.number().nonnegative().default(10).describe("How many seconds make a turn long."),
  auditLog: z.boolean().default(true).describe("Logs each tool call and its decision in `.jidoka/audit.jsonl`."),
});
export type Guards = z.infer<typeof guardsSchema>;

const onWriteSchema = z.strictObject({
  files: z.union([z.string().min(1), texts]).describe("The files that it checks, as in `.gitignore`: `*.ts`."),
  command: z.string().min(1).describe("Must exit with 0. `{{file}}` and `$FILE` are the file that was written."),
  timeout: seconds.optional().describe("The time limit, in seconds. 60 by default."),
});

const onStopSchema = z.strictObject({
  files: texts.optional().describe("Files that must exist."),
  contains: z.record(z.string(), texts).optional().describe("For each file, the texts that it must contain."),
  exports: z.record(z.string(), texts).optional().describe("For each JavaScript or TypeScript file, its exports."),
  commands: texts.optional().describe("Commands that must exit with 0."),
  timeout: seconds.optional().describe("The time limit of each command, in seconds. 300 by default."),
  rounds: z.int().min(0).max(20).optional().describe("How often the agent may try again before you are called (3)."),
});
export type StopValidation = z.infer<typeof onStopSchema>;

export const validationSchema = z.strictObject({
  onWrite: z.array(onWriteSchema).optional().describe("Checks after each write. Failures go straight to the agent."),
  onStop: onStopSchema.optional().describe("What must hold before an agent may finish a building turn."),
});

const layerSchema = z.object({
  /** Where it is written, in words for a person. */
  source: z.string(),
  /** Set if it applies only while the card is in this column. */
  column: z.string().optional(),
  agentHooks: agentHooksSchema.optional(),
  validation: validationSchema.optional(),
});
export type Layer = z.infer<typeof layerSchema>;

/** The guards, agent hooks and validation that a session starts with, and keeps. Layers add up. */
export const rulesSchema = z.object({ guards: guardsSchema, layers: z.array(layerSchema) });
export type Rules = z.infer<typeof rulesSchema>;

/** Whether anything is to run after a tool call, in any column. */
export function actsAfterTools({ guards, layers }: Rules): boolean {
  const acts = ({ agentHooks, validation }: Layer): boolean =>
    Boolean(agentHooks?.PostToolUse?.length || validation?.onWrite?.length);
  return guards.formatAndLint || guards.markdownTidy || layers.some(acts);
}
