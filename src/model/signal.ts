import * as z from "zod";
import { usageSchema } from "./agent";
import { completionReportSchema } from "./review";
import { type answerSchema, occupationSchema, requestSchema } from "./session";

/** What the keeper tells the board about one agent process, in the same words for every CLI. */
export const signalSchema = z.discriminatedUnion("type", [
  /** Sent again if what holds for the process turns out to be different. */
  z.object({
    type: z.literal("launched"),
    pid: z.int(),
    estimated: z.boolean().optional(),
    unguarded: z.boolean().optional(),
    caveats: z.array(z.string()).optional(),
    rules: z.string().optional(),
  }),
  /** It sits at its prompt, with no first prompt to work on. */
  z.object({ type: z.literal("ready") }),
  /** The conversation can be resumed by this id from now on. */
  z.object({ type: z.literal("conversation"), id: z.string() }),
  /** Also ends whatever it was waiting for. */
  z.object({
    type: z.literal("working"),
    activity: z.string().optional(),
    /** Why its model call has failed, while it waits to try that again. */
    retrying: z.string().optional(),
    /** The agent is at its prompt, and only this keeps its turn open. */
    background: requestSchema.optional(),
  }),
  z.object({ type: z.literal("waiting"), request: requestSchema }),
  /** With `request` the agent is held until that is answered. Without, its turn has ended and this was its answer. */
  z.object({ type: z.literal("planned"), plan: z.string(), request: z.string().optional() }),
  /** The person approved the plan in the terminal instead of on the card. */
  z.object({ type: z.literal("planAccepted") }),
  /** It called `complete_task` and got no answer, as happens while the window reloads. */
  z.object({ type: z.literal("completed"), report: completionReportSchema }),
  z.object({
    type: z.literal("turnEnded"),
    outcome: z.enum(["done", "interrupted", "failed"]),
    message: z.string().optional(),
  }),
  /** The agent has the message, and a turn is under way: `turnEnded` or `ready` follows. */
  z.object({ type: z.literal("delivered"), message: z.string() }),
  /** What a suspension between turns would cut short. Without `by`, that has ended. */
  z.object({ type: z.literal("occupied"), by: occupationSchema.optional() }),
  /** It was asked for its slot and is not occupied: `exited` follows. */
  z.object({ type: z.literal("yielded") }),
  /** What was used since the previous `usage` signal. */
  z.object({ type: z.literal("usage"), usage: usageSchema }),
  /** Puts the task in an error state and calls the person. */
  z.object({ type: z.literal("failed"), reason: z.string() }),
  z.object({
    type: z.literal("exited"),
    code: z.int(),
    /** The keeper ended it, on request or because no editor was attached. */
    stopped: z.boolean(),
    /** An older keeper ended it between turns, for the new one to resume. */
    resume: z.boolean().optional(),
    reason: z.string().optional(),
  }),
]);
export type Signal = z.infer<typeof signalSchema>;

/** The `reason` of an exit, or of a launch that fails, when the CLI no longer has the conversation to resume. */
export const conversationGone = "The conversation is gone.";

/** The answer to a request. */
export type Answer = z.infer<typeof answerSchema>;

export type SignalOf<Type extends Signal["type"]> = Extract<Signal, { type: Type }>;
