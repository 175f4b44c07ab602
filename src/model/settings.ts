import * as z from "zod";
import { permissionModeSchema, profileSchema } from "./agent";
import { agentHooksSchema } from "./agent-hooks";
import { landingSettingsSchema, worktreeSettingsSchema } from "./change-settings";
import { guardsSchema, validationSchema } from "./guards";
import { hookRefSchema, hookSchema } from "./hook";
import { presetNameSchema } from "./presets";
import { columnSchema, lifecycleGateSchema, transitionSchema } from "./workflow";

/** Marks an object whose keys are settings of their own: `agent: { default }` is `jidoka.agent.default`. */
function section<Schema extends z.ZodObject>(schema: Schema): z.ZodPrefault<Schema> {
  return schema.meta({ section: true }).prefault({} as never);
}

const seconds = z.number().positive();

const agentSection = z.object({
  default: z.string().min(1).default("claude").describe("The agent for cards and columns that name none."),
  model: z.string().default("").describe("The default agent's model. Empty leaves the choice to the CLI."),
  profiles: z
    .record(z.string(), profileSchema)
    .default({})
    .describe("Adjusts a built-in agent, or adds any other CLI."),
  prompt: z
    .string()
    .min(1)
    .default("{{title}}{{description}}{{attachments}}")
    .describe("The first prompt of a session. The task's details follow it."),
  permissionMode: permissionModeSchema.default("acceptEdits").describe("For columns that set no mode of their own."),
  allow: z
    // One malformed rule is reported by itself, so that the others stay in force and can still be changed.
    .array(z.string())
    .default([])
    .describe("Tool calls that need no permission, in Claude Code's rule syntax, such as `Bash(npm test *)`."),
  planApproval: z.enum(["auto", "ask"]).default("auto").describe("Whether a plan waits for Approve on the card."),
  maxConcurrentSessions: z.int().min(1).default(8).describe("How many agents run at once, across all your windows."),
  queueOverflow: z.enum(["queue", "reject"]).default("queue").describe("What a move does when no slot is free."),
  yieldSeconds: z
    .number()
    .nonnegative()
    .default(120)
    .describe("An agent that has been idle this long gives its slot to a waiting task. 0 is never."),
  detachedMinutes: z
    .number()
    .nonnegative()
    .default(10)
    .describe("How long agents keep running with no editor attached."),
  budgetUsd: z.number().nonnegative().default(0).describe("Suspends a task that has cost this much. 0 is no limit."),
  budgetTokens: z
    .int()
    .nonnegative()
    .default(0)
    .describe("Suspends a task that has used this many tokens. 0 is no limit."),
});

const stageSchema = z.enum(["enrich", "decompose", "explore", "plan", "review", "diagnose"]);
export type Stage = z.infer<typeof stageSchema>;

const stageSettingsSchema = z.strictObject({
  enabled: z.boolean().optional(),
  prompt: z.string().min(1).optional().describe("Replaces the instructions. The task and the answer's format follow."),
  agent: z.string().optional(),
  model: z.string().optional(),
  agentDefinition: z.string().optional(),
});

const claimSection = z.object({
  stages: z
    .partialRecord(stageSchema, stageSettingsSchema)
    .default({})
    .describe("Switches off or adjusts the read-only runs around a claimed task."),
  rounds: z
    .int()
    .nonnegative()
    .default(3)
    .describe("How often an agent may fix a failed gate or review before you are called."),
  capabilities: z.array(z.string()).default([]).describe("What the board's agents can do. Empty matches every task."),
  autopilotLimit: z.int().min(1).default(10).describe("How many tasks Autopilot claims before it switches itself off."),
});

export const settingsSchema = z.object({
  preset: presetNameSchema.default("plan").describe("The ready-made workflow to use while `jidoka.columns` is unset."),
  columns: z.array(columnSchema).default([]).describe("The board's columns, left to right."),
  transitions: z.array(transitionSchema).default([]).describe("Hooks that run on moves between given columns."),
  hooks: z
    .record(z.string(), hookSchema)
    .default({})
    .describe("Named hooks, for use in columns, transitions and gates."),
  gates: z
    .partialRecord(lifecycleGateSchema, z.array(hookRefSchema))
    .default({})
    .describe("Lifecycle gates. They run after those in `.stride.md`."),
  gateTimeouts: z
    .strictObject({
      before_doing: seconds.default(60),
      after_doing: seconds.default(120),
      before_review: seconds.default(60),
      after_review: seconds.default(60),
      after_goal: seconds.default(60),
    })
    .prefault({})
    .describe("The time limit, in seconds, of each lifecycle gate's scripts."),
  gateDirectory: z.enum(["worktree", "checkout"]).default("worktree").describe("Where lifecycle gates run."),
  scriptShell: z.enum(["auto", "bash", "powershell"]).default("auto").describe("The shell of scripts with no shebang."),
  agent: section(agentSection),
  agentHooks: agentHooksSchema
    .default({})
    .describe("Commands run on events in an agent's turn, in Claude Code's format."),
  guards: section(guardsSchema),
  validation: section(validationSchema),
  claim: section(claimSection),
  worktree: section(worktreeSettingsSchema),
  land: section(landingSettingsSchema),
});
export type Settings = z.infer<typeof settingsSchema>;
