import * as z from "zod";
import { usageSchema } from "./agent";
import { prioritySchema, taskTypeSchema } from "./brief";
import { hookRefSchema, hookSchema } from "./hook";
import { nameSchema, pathSchema, textSchema } from "./input";
import { type OperationName, operationSchemas } from "./operations";
import { projectSchema, proposalSchema, trialSchema } from "./project";
import { agentStateSchema } from "./session";
import { taskSchema } from "./task";
import { columnSchema, lifecycleGateSchema, transitionSchema } from "./workflow";

const operationNameSchema = z.enum(Object.keys(operationSchemas) as OperationName[]);
const commandSchema = z.templateLiteral(["jidoka.", nameSchema]);
export type CommandName = z.infer<typeof commandSchema>;

const tabSchema = z.enum(["task", "plan", "evidence", "runs", "history", "trace"]);
export type Tab = z.infer<typeof tabSchema>;

/** Opens a task's detail view, or with `edit` its form. `edit` alone is the form for a new task. */
export const revealSchema = z.object({
  task: nameSchema.optional(),
  tab: tabSchema.optional(),
  edit: z.boolean().optional(),
});
export type Reveal = z.infer<typeof revealSchema>;

/** Something that the host offers as a button, and the webview asks for. */
export const intentSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("operation"), name: operationNameSchema, argument: z.unknown().optional() }),
  z.object({ kind: z.literal("command"), name: commandSchema, argument: z.record(nameSchema, z.unknown()) }),
  revealSchema.extend({ kind: z.literal("reveal") }),
  z.object({ kind: z.literal("readTrace"), task: nameSchema }),
  z.object({ kind: z.literal("openFile"), task: nameSchema, file: pathSchema, line: z.int().optional() }),
  z.object({ kind: z.literal("manageTrust") }),
  /** Accept, with the proposal as it was edited. Without `accepted` it is Not Now, Cancel or Close. */
  z.object({ kind: z.literal("answerProposal"), accepted: projectSchema.optional() }),
]);
export type Intent = z.infer<typeof intentSchema>;

const actionSchema = z.object({ label: z.string(), intent: intentSchema });
export type Action = z.infer<typeof actionSchema>;

const statusSchema = z.object({
  /** Who has the next move. */
  turn: z.enum(["person", "agent", "check", "nobody"]),
  icon: z.string(),
  label: z.string(),
  detail: z.string().optional(),
  /** When the detail was last true. */
  at: z.number().optional(),
  failed: z.boolean().optional(),
  /** The likeliest one first. */
  actions: z.array(actionSchema).optional(),
});
export type Status = z.infer<typeof statusSchema>;

/** A short fact on a card. `title` says it in a sentence. */
const badgeSchema = z.object({
  icon: z.string(),
  text: z.string(),
  title: z.string(),
  tone: z.enum(["good", "warning", "bad"]).optional(),
  /** What a click on it does. */
  intent: intentSchema.optional(),
});
export type Badge = z.infer<typeof badgeSchema>;

/** All that the board draws of a task. It stays small however much the task holds. */
const cardSchema = z.object({
  identifier: z.string(),
  title: z.string(),
  type: taskTypeSchema,
  priority: prioritySchema,
  labels: z.array(z.string()),
  column: z.string(),
  position: z.number(),
  doneAt: z.number().optional(),
  checking: z.boolean(),
  agentState: agentStateSchema,
  agent: z.string().optional(),
  status: statusSchema.optional(),
  badges: z.array(badgeSchema),
  branch: z.string().optional(),
  changes: z.object({ files: z.int(), added: z.int(), removed: z.int() }).optional(),
  progress: z.object({ done: z.int(), total: z.int() }).optional(),
  usage: usageSchema.optional(),
  /** The names of the commands in its menu, with spaces between them. */
  menu: z.string(),
});
export type Card = z.infer<typeof cardSchema>;

/** Everything around the cards. The workflow is as it is written in the settings or the preset. */
const frameSchema = z.object({
  /** The URI of the workspace folder. */
  folder: z.string(),
  columns: z.array(columnSchema),
  transitions: z.array(transitionSchema),
  hooks: z.record(z.string(), hookSchema),
  gates: z.partialRecord(lifecycleGateSchema, z.array(hookRefSchema)),
  agents: z.array(z.string()),
  defaultAgent: z.string(),
  readOnly: z.boolean(),
  /** False while the board is read-only or the workspace is not trusted. */
  canRun: z.boolean(),
  banners: z.array(z.object({ icon: z.string(), text: z.string(), action: actionSchema.optional() })),
  /** Set while the person is asked about the project, or shown what came of their answer. */
  offer: z.object({ proposal: proposalSchema, trial: trialSchema.optional() }).optional(),
  autopilot: z.object({ limit: z.int(), remaining: z.int().optional() }),
});
export type Frame = z.infer<typeof frameSchema>;

/** The whole of the one task that is open. */
const detailSchema = z.object({
  task: taskSchema,
  /** The address of each attachment's image, by its id. */
  images: z.record(z.string(), z.string()),
  /** What else can be done: beside the actions of its card's status, and with its changes. */
  actions: z.object({ status: z.array(actionSchema), changes: z.array(actionSchema) }),
  children: z.array(z.string()),
});
export type Detail = z.infer<typeof detailSchema>;

/** What changed since the last patch. `null` takes a part away. */
const patchSchema = z.object({
  frame: frameSchema.optional(),
  cards: z.array(cardSchema).optional(),
  removed: z.array(z.string()).optional(),
  detail: detailSchema.nullish(),
  /** The tasks that the search finds. */
  matches: z.array(z.string()).nullish(),
  /** The open task's runs that have printed more. */
  printed: z.array(z.string()).optional(),
});
export type Patch = z.infer<typeof patchSchema>;

export const hostMessageSchema = z.discriminatedUnion("type", [
  patchSchema.extend({ type: z.literal("patch") }),
  z.object({ type: z.literal("reply"), id: z.int(), value: z.unknown().optional(), error: z.string().optional() }),
  revealSchema.extend({ type: z.literal("reveal") }),
]);
export type HostMessage = z.infer<typeof hostMessageSchema>;

/** What the person is looking at, which decides what the host sends beside the cards. */
const viewSchema = z.object({ open: nameSchema.optional(), focused: nameSchema.optional(), query: textSchema });
export type View = z.infer<typeof viewSchema>;

export const webviewMessageSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("ready"), view: viewSchema }),
  z.object({ type: z.literal("view"), view: viewSchema }),
  // The intent is parsed apart, so that a bad one is answered too.
  z.object({ type: z.literal("request"), id: z.int(), intent: z.unknown() }),
]);
export type WebviewMessage = z.infer<typeof webviewMessageSchema>;

/** What the editor keeps of a panel through a reload: its board, and whatever the person was in the middle of. */
export const panelStateSchema = z.object({
  folder: z.string(),
  open: z.string().optional(),
  query: z.string().catch(""),
  /** Text that was typed and not yet sent or saved. */
  drafts: z.record(z.string(), z.record(z.string(), z.string())).catch({}),
});
export type PanelState = z.infer<typeof panelStateSchema>;
