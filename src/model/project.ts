import * as z from "zod";
import { listOf, nameSchema, pathSchema, textSchema } from "./input";
import { limits } from "./limits";
import { runSchema } from "./run";

/** The other tools whose file of worktree scripts Jidoka can follow. */
export const toolSchema = z.enum(["conductor", "cursor", "superset", "emdash", "paseo"]);
export type Tool = z.infer<typeof toolSchema>;

export const scriptNameSchema = z.enum(["setup", "test", "lint", "run", "teardown"]);
export type ScriptName = z.infer<typeof scriptNameSchema>;

/** What a repository needs in order to run. Each script is shell text, and is absent if the project has none. */
export const projectSchema = z.object({
  setup: textSchema.optional(),
  test: textSchema.optional(),
  lint: textSchema.optional(),
  run: textSchema.optional(),
  teardown: textSchema.optional(),
  /** The ignored files that each worktree gets a copy of, as patterns in the syntax of `.gitignore`. */
  copyFiles: listOf(pathSchema, limits.files),
});
export type ProjectNeeds = z.infer<typeof projectSchema>;

/** What was detected, and where. */
export const proposalSchema = projectSchema.extend({
  /** The first source that gave anything: `settings`, or a file's path. Empty if none did. */
  source: z.string(),
  /** The same for each script. */
  sources: z.partialRecord(scriptNameSchema, z.string()),
  /** The other tool whose file was read, and that file's path. */
  tool: z.object({ name: toolSchema, file: z.string() }).optional(),
  /** One sentence for each file that could not be read, or has keys that Jidoka does not know. */
  problems: z.array(z.string()),
});
export type Proposal = z.infer<typeof proposalSchema>;

/** One script of a trial. `output` is the end of what it printed. */
const trialStepSchema = z.object({
  name: scriptNameSchema,
  outcome: runSchema.shape.outcome,
  summary: z.string().optional(),
  startedAt: z.number(),
  durationMs: z.number().optional(),
  output: z.string(),
});
export type TrialStep = z.infer<typeof trialStepSchema>;

/** An accepted proposal, as it is tried in a fresh worktree. */
export const trialSchema = z.object({
  steps: z.array(trialStepSchema),
  /** True from the moment that its set-up has passed. */
  inForce: z.boolean(),
  /** Set once it is over: what came of it, in sentences. */
  conclusion: z.array(z.string()).optional(),
});
export type Trial = z.infer<typeof trialSchema>;

export const projectOperationSchemas = {
  detectProject: z.unknown().optional(),
  /** A field that is given replaces what was detected, and an empty one means that the project has none. */
  setUpProject: projectSchema.partial().prefault({}),
  setUpWorktree: z.object({ task: nameSchema.min(1) }),
};

export interface ProjectResults {
  detectProject: Proposal;
  setUpProject: Trial;
}

/** How many ports a task has, from its `port` on. */
export const portsPerTask = 10;
