import * as z from "zod";
import { hookSchema } from "./hook";

const outcomeSchema = z.enum(["running", "passed", "failed", "timedOut", "cancelled", "skipped", "interrupted"]);
export type Outcome = z.infer<typeof outcomeSchema>;

/** What `timeout(1)` exits with. */
export const timeoutExitCode = 124;

/** One execution of a hook or a stage. Its output is kept in a file of its own, not on the board. */
export const runSchema = z.object({
  id: z.string(),
  label: z.string(),
  kind: z.enum(["hook", "gate", "stage"]),
  /** The lifecycle gate, the stage, or the id of the column that it ran for. */
  source: z.string(),
  /** What Rerun runs. A hook that this release cannot read only loses that button. */
  hook: hookSchema.optional().catch(undefined),
  outcome: outcomeSchema,
  /** Why it failed or was skipped, or what it did: the rest of a sentence that starts with its label. */
  summary: z.string().optional(),
  exitCode: z.int().optional(),
  startedAt: z.number(),
  durationMs: z.number().optional(),
  /** The git tree that a gate ran on. The result is stale once the task's tree is another. */
  tree: z.string().optional(),
  /** A landing whose work was taken back. It may move the base no more, even before it has heard of that. */
  calledOff: z.boolean().optional(),
  /** A landing that met a conflict with the base. */
  conflicted: z.boolean().optional(),
  /** It failed because the worktree is not set up, which is no fault of the work. */
  needsSetUp: z.boolean().optional(),
  /** It failed because it needs a branch that another folder has, and `jidoka.gateDirectory` would help. */
  needsCheckout: z.boolean().optional(),
  /** A landing of work that no gate had passed. */
  unchecked: z.boolean().optional(),
  /** An outside agent said so; the board did not see it run. */
  reported: z.boolean().optional(),
});
export type Run = z.infer<typeof runSchema>;

export interface RunResult {
  outcome: Exclude<Outcome, "running">;
  summary?: string;
  exitCode?: number;
  needsSetUp?: boolean;
  needsCheckout?: boolean;
}
