import * as z from "zod";
import { effortSchema, permissionModeSchema } from "./agent";
import { agentHooksSchema } from "./agent-hooks";
import { validationSchema } from "./guards";
import { type Hook, hookRefSchema } from "./hook";

export const roleSchema = z.enum(["backlog", "ready", "doing", "review", "done"]);
export type Role = z.infer<typeof roleSchema>;

export const lifecycleGateSchema = z.enum([
  "before_doing",
  "after_doing",
  "before_review",
  "after_review",
  "after_goal",
]);
export type LifecycleGate = z.infer<typeof lifecycleGateSchema>;

export const columnSchema = z.strictObject({
  id: z.string().min(1).describe("Cards remember their column by this id, so keep it when you rename the column."),
  name: z.string().min(1),
  role: roleSchema.describe("What the column means. Columns may share a role."),
  description: z.string().optional().describe("What the column is for. It shows when you point at its name."),
  icon: z.string().optional().describe("The name of a codicon."),
  color: z.string().optional().describe("red, orange, yellow, green, blue, purple or gray."),
  wipLimit: z.int().nonnegative().optional().describe("The most cards that the column takes. 0 is no limit."),
  permissionMode: permissionModeSchema.optional(),
  agent: z.string().optional(),
  model: z.string().optional(),
  effort: effortSchema.optional().describe("How hard the model thinks here, if its CLI can be told."),
  agentDefinition: z.string().optional().describe("The name of an agent in `.claude/agents` that works here."),
  session: z
    .enum(["fresh", "separate"])
    .optional()
    .describe(
      "Each arrival starts a new conversation. After a `separate` one, the next column resumes the earlier one.",
    ),
  planExitTarget: z.string().optional().describe("The column that a card moves to once its plan is approved."),
  autoCommand: z.string().optional().describe("Sent to the agent on arrival. `/name` is a slash command."),
  autoSpawn: z.boolean().optional().describe("False suspends the agent. On by default for `doing` and `review`."),
  hooks: z.array(hookRefSchema).optional().describe("Run in order when a card arrives."),
  gates: z.array(hookRefSchema).optional().describe("Must pass before a card may arrive."),
  agentHooks: agentHooksSchema.optional(),
  validation: validationSchema.optional(),
});
export type ColumnSetting = z.infer<typeof columnSchema>;

export const transitionSchema = z.strictObject({
  from: z.string().describe("A column's id or name, or `*`."),
  to: z.string().describe("A column's id or name, or `*`."),
  hooks: z.array(hookRefSchema),
});
export type TransitionSetting = z.infer<typeof transitionSchema>;

/** A column with its defaults filled in, its named hooks looked up and its target turned into an id. */
export interface Column extends Omit<ColumnSetting, "hooks" | "gates" | "autoSpawn"> {
  autoSpawn: boolean;
  hooks: Hook[];
  gates: Hook[];
}

export interface Transition {
  from: string;
  to: string;
  hooks: Hook[];
}

export interface Workflow {
  columns: Column[];
  transitions: Transition[];
  gates: Record<LifecycleGate, Hook[]>;
}

/** Finds a column by its id, or else by its id or name in any letter case. */
export function findColumn<C extends { id: string; name: string }>(columns: readonly C[], key: string): C | undefined {
  const wanted = key.trim().toLowerCase();
  return (
    columns.find(({ id }) => id === key) ??
    columns.find(({ id, name }) => id.toLowerCase() === wanted || name.toLowerCase() === wanted)
  );
}

export function firstWithRole(workflow: Workflow, role: Role): Column | undefined {
  return workflow.columns.find((column) => column.role === role);
}

/** Where a new card goes if no column is named. */
export function entranceOf(workflow: Workflow): Column | undefined {
  return firstWithRole(workflow, "backlog") ?? firstWithRole(workflow, "ready") ?? workflow.columns[0];
}

/** Whether a task in a column of this role waits to be started. */
export function isWaiting(role: Role | undefined): boolean {
  return role === "backlog" || role === "ready";
}

/** Whether work is under way in a column of this role. */
export function isActive(role: Role | undefined): boolean {
  return role === "doing" || role === "review";
}
