import * as z from "zod";

/** The other tools whose file of worktree scripts Jidoka can follow. */
export const toolSchema = z.enum(["conductor", "cursor", "superset", "emdash", "paseo"]);
export type Tool = z.infer<typeof toolSchema>;

export const scriptNameSchema = z.enum(["setup", "test", "lint", "run", "teardown"]);
export type ScriptName = z.infer<typeof scriptNameSchema>;

/** What a repository needs in order to run. Each script is shell text, and is absent if the project has none. */
export const projectSchema = z.object({
  setup: z.string().optional(),
  test: z.string().optional(),
  lint: z.string().optional(),
  run: z.string().optional(),
  teardown: z.string().optional(),
  /** The ignored files that each worktree gets a copy of, as patterns in the syntax of `.gitignore`. */
  copyFiles: z.array(z.string()),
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
