import * as z from "zod";
import { usageSchema } from "./agent";
import { appSchema } from "./app";
import { emptyBrief, storedBriefSchema } from "./brief";
import { changeFields } from "./changes";
import { reviewFields } from "./review";
import { runSchema } from "./run";
import { type AgentState, isRunning, messageSchema, sessionSchema, slotSchema } from "./session";

/** Who caused something. Only a `person` may override a gate or give a verdict. */
const actorSchema = z.enum(["person", "agent", "hook", "board", "external"]);
export type Actor = z.infer<typeof actorSchema>;

/** `file` is relative to the workspace folder. */
const attachmentSchema = z.object({ id: z.string(), name: z.string(), file: z.string() });
export type Attachment = z.infer<typeof attachmentSchema>;

const progressFields = {
  /** Set on a new card that stands in the board's first column without having passed the gates into it. */
  entering: z.boolean().optional(),
  /** Set while the gates of a move are running. The card is still in its old column. */
  checking: z.object({ id: z.string(), to: z.string() }).optional(),
  /** Set while the latest move's hooks run. `next` counts those that are over; `started`: one has started the agent. */
  arriving: z.object({ id: z.string(), next: z.int().default(0), started: z.boolean().optional() }).optional(),
  /** Set while the task's work is saved and removed. Nothing else may happen to the card meanwhile. */
  discarding: z.enum(["deleted", "rejected"]).optional(),
  /** The column that the card came from, which Retry needs to find the transitions again. */
  cameFrom: z.string().optional(),
  /** Automatic moves since a person last acted. */
  hops: z.int().default(0),
  /** The error state. `blocked` is the column that a failed gate kept the card from, for "Move anyway". */
  error: z.object({ message: z.string(), run: z.string().optional(), blocked: z.string().optional() }).optional(),
  /** Keys of the `executeOnce` hooks that have succeeded. */
  executed: z.array(z.string()).default([]),
  runs: z.array(runSchema).default([]),
  history: z.array(z.object({ at: z.number(), by: actorSchema, text: z.string() })).default([]),
};

const agentFields = {
  session: sessionSchema.optional(),
  slot: slotSchema.optional(),
  messages: z.array(messageSchema).default([]),
  plan: z
    .object({
      text: z.string(),
      /** `proposed` waits for Approve or Revise; `approved` waits for an agent that may write. */
      status: z.enum(["proposed", "approved", "settled"]),
      /** Where the card stood when the plan was presented. */
      column: z.string().optional(),
    })
    .optional(),
  usage: usageSchema.optional(),
  /** True once a CLI that cannot refuse a tool call has worked on it. */
  unguarded: z.boolean().optional(),
  /** The usage at which a person last resumed a task that had spent its budget; the budget counts from here. */
  budgetFrom: usageSchema.optional(),
};

const storedTaskSchema = z.looseObject({
  id: z.int(),
  uuid: z.string(),
  identifier: z.string().regex(/^[A-Z]\d+$/),
  ...storedBriefSchema.shape,
  /** The description as it was before `refine-prompt` rewrote it. */
  originalDescription: z.string().optional(),
  attachments: z.array(attachmentSchema).default([]),
  column: z.string(),
  /** Orders a column's cards, lowest first. */
  position: z.number(),
  archived: z.boolean().default(false),
  createdAt: z.number(),
  updatedAt: z.number(),
  startedAt: z.number().optional(),
  doneAt: z.number().optional(),
  /** The first of the ports that are this task's own. */
  port: z.int().optional(),
  app: appSchema.optional(),
  ...progressFields,
  ...agentFields,
  ...changeFields,
  ...reviewFields,
});

/** Keys that this release does not know are kept, and a brief's missing fields are empty. */
export const taskSchema = z.preprocess(
  (value) => (typeof value === "object" && value !== null ? { ...emptyBrief, ...value } : value),
  storedTaskSchema,
);
export type Task = z.infer<z.ZodObject<typeof storedTaskSchema.shape>>;

/** A task as commands and other extensions see it. */
export interface PublicTask extends Omit<Task, "error"> {
  agentState: AgentState;
  branch?: string;
  worktreePath?: string;
  error?: string;
}

/** Whether an agent is running, or is in the queue. */
export function hasAgent({ session }: Task): boolean {
  return isRunning(session) || session?.state === "queued";
}

export function agentStateOf({ session, slot }: Task): AgentState {
  if (session?.process && !session.process.stopping) return session.state;
  if (slot && slot.runs.length > 0) return slot.held ? "working" : "queued";
  // Until the process is gone it can still write, so a stopping agent is not yet called suspended.
  if (session?.process && session.state === "suspended") return session.turnStartedAt ? "working" : "idle";
  return session?.state ?? "none";
}

export function publicTask(task: Task): PublicTask {
  return {
    ...task,
    agentState: agentStateOf(task),
    branch: task.worktree?.branch,
    worktreePath: task.worktree?.path,
    error: task.error?.message,
  };
}

/** Why the next move is the person's, if it is. */
export function needsPerson(task: Task): string | undefined {
  if (task.archived || task.discarding) return undefined;
  if (task.plan?.status === "proposed" && !task.checking) return "has a plan to approve";
  if (task.session?.state === "waiting" && task.session.request?.kind !== "plan") return "is waiting for an answer";
  if (task.checking || task.arriving) return undefined;
  if (task.error) return "has stopped with an error";
  if (task.review?.status === "pending") return "is ready for review";
  if (hasStoppedShort(task)) return "has stopped without saying that it is complete";
  return undefined;
}

/** A claimed task goes on only when it is said to be complete, so an agent that stops before that leaves it stuck. */
export function hasStoppedShort({ claim, built, completion, session, messages, checking, arriving }: Task): boolean {
  if (!session || session.lastTurn === "interrupted") return false;
  const isIdle = session.state === "idle" || session.yielded === true;
  const hasStopped = session.state === "exited" || (isIdle && messages.length === 0);
  const hasMoreToCome = completion || checking || arriving || session.restart;
  return claim !== undefined && !built && hasStopped && !hasMoreToCome;
}
