import * as z from "zod";
import { definitionSchema } from "../agents/adapter";
import { programSchema } from "../agents/executable";
import { effortSchema, permissionModeSchema, usageSchema } from "../model/agent";
import { servingSchema } from "../model/app";
import { rulesSchema } from "../model/guards";
import { messageSchema } from "../model/session";
import { signalSchema } from "../model/signal";

/** Raise it when a message changes its meaning. The `lasting` ones never may: they retire a keeper of any version. */
export const protocol = 2;
export const lasting: readonly Request["type"][] = ["hello", "acknowledge", "stop", "retire"];

/** All that the keeper needs to start one agent process. */
export const specSchema = z.object({
  process: z.string(),
  adapter: z.string(),
  /** What the card calls the agent. */
  name: z.string(),
  program: programSchema,
  args: z.array(z.string()),
  env: z.record(z.string(), z.string()),
  cwd: z.string(),
  checkout: z.string(),
  task: z
    .object({ identifier: z.string(), uuid: z.string(), branch: z.string().optional(), base: z.string().optional() })
    .optional(),
  column: z.string().optional(),
  mode: permissionModeSchema,
  model: z.string().optional(),
  effort: effortSchema.optional(),
  definition: definitionSchema.optional(),
  prompt: z.string().optional(),
  conversation: z.string().optional(),
  readable: z.array(z.string()),
  mcp: z.object({ url: z.string(), token: z.string() }).optional(),
  rules: rulesSchema,
  allow: z.array(z.string()),
  digest: z.string(),
  caveats: z.array(z.string()),
  detachedMinutes: z.number(),
});
export type Spec = z.infer<typeof specSchema>;

const appSpecSchema = z.object({
  process: z.string(),
  command: z.string(),
  cwd: z.string(),
  env: z.record(z.string(), z.string()),
  variables: z.record(z.string(), z.string()),
  shell: z.enum(["auto", "bash", "powershell"]),
  log: z.string(),
  detachedMinutes: z.number(),
});
export type AppSpec = z.infer<typeof appSpecSchema>;

const process = z.string();
const size = z.object({ columns: z.int().positive(), rows: z.int().positive() });
const answer = z.union([
  z.object({ allow: z.literal(true), mode: permissionModeSchema.optional() }),
  z.object({ allow: z.literal(false), reason: z.string() }),
]);

const requestSchema = z.discriminatedUnion("type", [
  /** The first message of a connection. An `editor` gets the signals; any other connection is a terminal tab's. */
  z.object({ type: z.literal("hello"), token: z.string(), editor: z.boolean() }),
  z.object({ type: z.literal("acknowledge"), process, number: z.int() }),
  z.object({ type: z.literal("stop"), process }),
  /** Suspends each session between turns. With `evenWaiting`, an open question counts as between turns. */
  z.object({ type: z.literal("retire"), evenWaiting: z.boolean() }),
  z.object({ type: z.literal("launch"), spec: specSchema }),
  z.object({ type: z.literal("run"), spec: specSchema }),
  z.object({ type: z.literal("launchApp"), spec: appSpecSchema }),
  z.object({ type: z.literal("outbox"), process, messages: z.array(messageSchema) }),
  z.object({ type: z.literal("answer"), process, request: z.string(), answer }),
  z.object({ type: z.literal("column"), process, column: z.string() }),
  z.object({ type: z.literal("allow"), process, rules: z.array(z.string()) }),
  z.object({ type: z.literal("attach"), process, size: size.optional() }),
  z.object({ type: z.literal("input"), process, data: z.string() }),
  z.object({ type: z.literal("resize"), process, size }),
]);
export type Request = z.infer<typeof requestSchema>;

/** A request with an `id` gets a reply. */
export const toKeeperSchema = z.object({ id: z.int().optional(), request: requestSchema });

export const numberedSchema = z.object({ process, number: z.int(), signal: z.union([signalSchema, servingSchema]) });
export type Numbered = z.infer<typeof numberedSchema>;

export const fromKeeperSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("reply"), id: z.int(), value: z.unknown().optional(), error: z.string().optional() }),
  z.object({ type: z.literal("signal"), ...numberedSchema.shape }),
  z.object({ type: z.literal("output"), process, data: z.string() }),
  z.object({ type: z.literal("closed"), code: z.int().optional() }),
  z.object({ type: z.literal("log"), line: z.string() }),
]);
export type FromKeeper = z.infer<typeof fromKeeperSchema>;

export const runResultSchema = z.object({
  text: z.string(),
  usage: usageSchema.optional(),
  unguarded: z.boolean().optional(),
  /** Why it gave no answer. What it used and wrote until then still counts. */
  failure: z.string().optional(),
});
export type RunResult = z.infer<typeof runResultSchema>;
