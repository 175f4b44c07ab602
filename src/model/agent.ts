import * as z from "zod";
import { agentHooksSchema } from "./agent-hooks";
import { validationSchema } from "./guards";

export const permissionModeSchema = z.enum(["default", "plan", "acceptEdits", "auto", "bypass"]);
export type PermissionMode = z.infer<typeof permissionModeSchema>;

export const effortSchema = z.enum(["low", "medium", "high", "xhigh", "max"]);
export type Effort = z.infer<typeof effortSchema>;

/** An entry of `jidoka.agent.profiles`: it adjusts a built-in agent, or describes any other CLI. */
export const profileSchema = z.strictObject({
  command: z.string().min(1).optional().describe("The program to run."),
  args: z.array(z.string()).optional().describe("Its arguments. `{{prompt}}` is the task's prompt."),
  env: z.record(z.string(), z.string()).optional().describe("Environment variables to add."),
  extends: z.string().optional().describe("The built-in agent that this profile is a variant of."),
  model: z.string().optional(),
  agentHooks: agentHooksSchema.optional(),
  validation: validationSchema.optional(),
});
export type Profile = z.infer<typeof profileSchema>;

/** Who works on a task, and how. A running agent is restarted when this changes. */
export const agentChoiceSchema = z.object({
  agent: z.string(),
  model: z.string().optional(),
  /** The name of an agent defined in `.claude/agents`. */
  definition: z.string().optional(),
  mode: permissionModeSchema,
  /** How hard the model thinks. Unset is the CLI's own choice. */
  effort: effortSchema.optional(),
});
export type AgentChoice = z.infer<typeof agentChoiceSchema>;

export const agentOverrideSchema = agentChoiceSchema.omit({ mode: true, effort: true }).partial();
export type AgentOverride = z.infer<typeof agentOverrideSchema>;

export const usageSchema = z.object({
  inputTokens: z.number().optional(),
  outputTokens: z.number().optional(),
  costUsd: z.number().optional(),
});
export type Usage = z.infer<typeof usageSchema>;

/** A figure that neither side reports stays unknown instead of becoming zero. */
export function addUsage(a: Usage = {}, b: Usage = {}): Usage {
  const total: Usage = {};
  for (const key of usageSchema.keyof().options) {
    if (a[key] !== undefined || b[key] !== undefined) total[key] = (a[key] ?? 0) + (b[key] ?? 0);
  }
  return total;
}
