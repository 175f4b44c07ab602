import * as z from "zod";
import { complexitySchema } from "./brief";
import { textSchema } from "./input";
import type { LifecycleGate } from "./workflow";

export const verdictSchema = z.enum(["approved", "changes_requested", "rejected"]);
export type Verdict = z.infer<typeof verdictSchema>;

/** An outside agent: what it calls itself, and the name of its token. Several agents may share a token. */
const workerSchema = z.object({ agentName: z.string(), tokenName: z.string().optional() });
export type Worker = z.infer<typeof workerSchema>;

/** Who took the task from the queue of ready work. */
export const claimSchema = z.object({
  at: z.number(),
  /** Set for an outside agent, which runs `.stride.md` itself and gets no session. */
  external: workerSchema
    .extend({
      expiresAt: z.number(),
      /** The agent whose lapsed claim this one followed. */
      after: workerSchema.optional(),
    })
    .optional(),
  /** True until the stages before the work have run. */
  preparing: z.boolean().optional(),
  /** True while the card waits for the hooks of the column that it was created in, before it moves. */
  deferred: z.boolean().optional(),
});
export type Claim = z.infer<typeof claimSchema>;

/** What an outside agent says about a section of `.stride.md` that it ran itself. */
export interface ReportedGate {
  gate: LifecycleGate;
  exitCode: number;
  output: string;
  durationMs?: number;
}

/** What whoever did the work says about it. */
export const completionReportSchema = z.object({
  summary: textSchema.optional(),
  notes: textSchema.optional(),
  actualComplexity: complexitySchema.optional(),
});
export type CompletionReport = z.infer<typeof completionReportSchema>;

const completionSchema = z.object({
  ...completionReportSchema.shape,
  at: z.number(),
  by: z.string(),
  /** `requested`: waits for the agent's turn to end. `checking`: the reviewer and the gates are at work. */
  state: z.enum(["requested", "checking", "accepted"]),
  /** How many failed gates and reviews have gone back to the agent. */
  rounds: z.int().default(0),
  /** True if the agent said so of its own accord, with no claim and no person behind it. */
  unasked: z.boolean().optional(),
  /** True while the card is to go on from review to done by itself. */
  onward: z.boolean().optional(),
  /** True in place of `onward` while it is on that way. */
  finishing: z.boolean().optional(),
  timeSpentMinutes: z.number().optional(),
  filesChanged: z.array(z.string()).optional(),
});
export type Completion = z.infer<typeof completionSchema>;

/** A reviewing agent's answer. */
export const reportSchema = z.object({
  verdict: z.enum(["approved", "changes_requested"]),
  summary: z.string().default(""),
  criteria: z.array(z.object({ criterion: z.string(), met: z.boolean(), note: z.string().optional() })).default([]),
  findings: z
    .array(
      z.object({
        severity: z.enum(["critical", "important", "minor"]).catch("important"),
        text: z.string(),
        file: z.string().nullish(),
        line: z.int().nullish().catch(undefined),
      }),
    )
    .default([]),
});
export type Report = z.infer<typeof reportSchema>;

export const reviewFields = {
  claim: claimSchema.optional(),
  /** An outside claim that ran out. Its agent may still hand in, for as long as the card waits in `column`. */
  lapsed: z.object({ claim: claimSchema, column: z.string() }).optional(),
  /** The result of each stage that has run, as Markdown. */
  stages: z.record(z.string(), z.string()).default({}),
  completion: completionSchema.optional(),
  report: reportSchema.extend({ tree: z.string().optional() }).optional(),
  /** A person's review. `tree` is what they saw when they gave the verdict. */
  review: z
    .object({
      status: z.enum(["pending", ...verdictSchema.options]),
      notes: z.string().optional(),
      at: z.number(),
      tree: z.string().optional(),
      /** The commit at which that work left its base, by which it is known again after a merge of the base. */
      from: z.string().optional(),
      /** Set on a review that is pending because the work changed after its approval. */
      again: z.boolean().optional(),
      /** True while the agent has a landing's conflict or gate to fix. The approval covers that fix. */
      awaitsFix: z.boolean().optional(),
      /** The files that such fixes have changed. */
      fixed: z.array(z.string()).optional(),
    })
    .optional(),
  /** On a goal whose last child is done: who is to run `after_goal`. */
  afterGoal: z.enum(["board", "external", "passed", "failed"]).optional(),
  /** When the board stops waiting for an outside agent's `after_goal`, and runs it itself. */
  afterGoalBy: z.number().optional(),
  /** True from the first review column on: a validator can start. */
  built: z.boolean().optional(),
  /** The git tree on which all of `after_doing` last passed. */
  verified: z.string().optional(),
  /** A digest of those gates, as they were written then. The pass counts for no others. */
  verifiedBy: z.string().optional(),
};
