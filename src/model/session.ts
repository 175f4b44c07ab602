import * as z from "zod";
import { agentChoiceSchema, agentOverrideSchema, permissionModeSchema } from "./agent";

export const agentStateSchema = z.enum([
  "none",
  "queued",
  "starting",
  "working",
  "waiting",
  "idle",
  "suspended",
  "exited",
]);
export type AgentState = z.infer<typeof agentStateSchema>;

/** Something that an agent is waiting for a person to decide. */
export const requestSchema = z.object({
  id: z.string(),
  /**
   * `permission` and `guard` take Allow or Deny on the card; `terminal` can only be answered in the agent's tab.
   * `background` needs no answer: it is work that the turn waits for, and allowing it ends the turn without that work.
   */
  kind: z.enum(["permission", "guard", "plan", "terminal", "background"]),
  summary: z.string(),
  detail: z.string().optional(),
  /** What Always Allow would add to `jidoka.agent.allow`. Absent where no rule can stand for the call. */
  rules: z.array(z.string()).optional(),
});
export type AgentRequest = z.infer<typeof requestSchema>;

/** `mode` is the one to go on in after a plan; `reason` is what a refused agent is told. */
export const answerSchema = z.union([
  z.object({ allow: z.literal(true), mode: permissionModeSchema.optional() }),
  z.object({ allow: z.literal(false), reason: z.string() }),
]);

/** Text on its way to the agent. It stays on the task until the agent has it. */
export const messageSchema = z.object({
  id: z.string(),
  text: z.string(),
  /** Only a `command` may act as a slash command, and only the workflow writes those. */
  kind: z.enum(["text", "command"]),
  /** An auto-command is withdrawn when its card leaves the column before the agent could take it. */
  auto: z.boolean().optional(),
  /** The workflow wrote it, so it is meant for work that is finished. */
  fromWorkflow: z.boolean().optional(),
  /** Kept while the task has no worktree, so that the text can be written again with its path and branch. */
  template: z.string().optional(),
});
export type Message = z.infer<typeof messageSchema>;

/** Why an agent that the board takes for idle must not be suspended. With `work`, it is not idle after all. */
export const occupationSchema = z.enum(["draft", "dialog", "background", "work"]);
export type Occupation = z.infer<typeof occupationSchema>;

/** A request that is always open. Allowing it suspends the agent, unless it is occupied. */
export const yieldRequest = "yield";

export const sessionSchema = z.object({
  ...agentChoiceSchema.shape,
  state: agentStateSchema.exclude(["none"]),
  /** The agent's own id for the conversation, once there is something to resume. */
  conversation: z.string().optional(),
  /** The first prompt of a new conversation, as a template. Unset is the workspace's. */
  prompt: z.string().optional(),
  /** The id of the queued message that goes into the first prompt instead of being typed. */
  opening: z.string().optional(),
  /** Set when a new conversation takes over from another. */
  handover: z.object({ from: z.string(), lastMessage: z.string().optional() }).optional(),
  /** The card's column wants another conversation, from the next turn on: a new one, or `back` to the one `aside`. */
  next: z.enum(["fresh", "separate", "back"]).optional(),
  /** The conversation that waits while a column has a separate one. */
  aside: z.object({ agent: z.string(), conversation: z.string() }).optional(),
  /** The agent that a hook asked for. It stays until a task or a column names another. */
  override: agentOverrideSchema.optional(),
  /** The process that is alive, or is being started or stopped. The keeper knows it by this `id`. */
  process: z
    .object({
      id: z.string(),
      pid: z.int().optional(),
      /** The number of the last signal taken in, so that one sent again after a reload counts once. */
      seen: z.int().default(0),
      stopping: z.boolean().optional(),
      /** Its conversation ends with it. */
      last: z.boolean().optional(),
      /** When it last came to its prompt. */
      restingSince: z.number().optional(),
      occupied: occupationSchema.optional(),
      /** When it last ceased to be occupied. */
      freeSince: z.number().optional(),
      /** Set while the keeper is asked to suspend it for a waiting task. It is `seen` as of then, which tells two asks apart. */
      askedToYield: z.int().optional(),
    })
    .optional(),
  /** It is suspended only because another task needed its slot. */
  yielded: z.boolean().optional(),
  /** The choice to restart with once the turn has ended. */
  restart: agentChoiceSchema.optional(),
  request: requestSchema.optional(),
  /** The latest answer, kept so that a reload just after it cannot leave the agent waiting. */
  answered: z.object({ request: z.string(), answer: answerSchema }).optional(),
  /** True where the CLI gives no signals and the state is guessed from its output. */
  estimated: z.boolean().optional(),
  /** What does not hold with this CLI, such as "Guards are not enforced", in sentences for the card. */
  caveats: z.array(z.string()).optional(),
  /** True where the CLI cannot refuse a tool call, so protected files are checked at the next gate instead. */
  unguarded: z.boolean().optional(),
  /** A digest of the agent hooks, guards and validation that the process started with. */
  rules: z.string().optional(),
  activity: z.object({ text: z.string(), at: z.number() }).optional(),
  /** Why its model call has failed, while the CLI waits to try it again. */
  retrying: z.string().optional(),
  lastMessage: z.string().optional(),
  turnStartedAt: z.number().optional(),
  /** How the latest turn ended. Unset while one is under way. */
  lastTurn: z.enum(["done", "interrupted", "failed"]).optional(),
});
export type Session = z.infer<typeof sessionSchema>;

/** A task's place in the machine-wide queue. Its session and its headless runs share the one slot. */
export const slotSchema = z.object({
  held: z.boolean(),
  since: z.number(),
  /** It has asked, and found every slot taken. */
  refused: z.boolean().optional(),
  runs: z.array(z.string()).default([]),
});

export function isRunning(session: Session | undefined): boolean {
  return session?.process !== undefined && !session.process.stopping;
}
