import * as z from "zod";
import { type AppResults, appOperationSchemas } from "./app";
import { briefPatchSchema, draftSchema } from "./brief";
import { type ChangeResults, changeOperationSchemas } from "./change-operations";
import { listOf, nameSchema, pathSchema, textSchema } from "./input";
import { limits } from "./limits";
import { type ProjectResults, projectOperationSchemas } from "./project";
import { completionReportSchema, verdictSchema } from "./review";
import type { PublicTask } from "./task";
import type { Role } from "./workflow";

const none = z.unknown().optional();
const task = nameSchema.min(1);
const oneTask = z.object({ task });
const oneRun = z.object({ task, run: nameSchema });

export const imageSchema = z.object({
  name: nameSchema.min(1),
  data: z.base64().max(Math.ceil(limits.attachmentBytes / 3) * 4, `is larger than ${limits.attachmentBytes >> 20} MB`),
});

/** What a person can do to a board. The webview, the commands and the exported API all call these. */
export const operationSchemas = {
  getBoard: none,
  createTask: draftSchema.extend({ attachments: listOf(imageSchema, limits.attachments).optional() }),
  editTask: briefPatchSchema.extend({ task }),
  deleteTask: oneTask,
  addAttachment: imageSchema.extend({ task }),
  removeAttachment: z.object({ task, attachment: nameSchema }),
  restoreDescription: oneTask,
  /** `before` is the card to go above; without it the card goes last. `override` is "Move anyway". */
  moveTask: z.object({ task, column: nameSchema.min(1), before: task.optional(), override: z.boolean().optional() }),
  explainMove: z.object({ task, column: nameSchema.min(1) }),
  /** Tries again whatever failed: the move that a gate stopped, or the column's hooks and agent. */
  retryTask: oneTask,
  dismissError: oneTask,

  sendMessage: z.object({ task, text: textSchema.refine((text) => text.trim() !== "", "must not be empty") }),
  withdrawMessage: z.object({ task, message: nameSchema }),
  suspendSession: oneTask,
  resumeSession: oneTask,
  /** Restarts the process in the same conversation, or with `fresh` in a new one. */
  restartSession: z.object({ task, fresh: z.boolean().optional() }),
  /** With `always`, the request's rules join `jidoka.agent.allow`. */
  answerRequest: z.object({
    task,
    request: nameSchema.optional(),
    allow: z.boolean(),
    always: z.boolean().optional(),
    notes: textSchema.optional(),
  }),
  answerPlan: z.object({ task, approve: z.boolean(), notes: textSchema.optional() }),

  getRunOutput: oneRun,
  cancelRun: oneRun,
  rerun: oneRun,
  sendRunToAgent: oneRun,

  claimNextTask: none,
  /** With `review`, each task that it claims needs a person's review. */
  setAutopilot: z.object({ on: z.boolean(), limit: z.int().min(1).optional(), review: z.boolean().optional() }),
  completeTask: completionReportSchema.extend({ task }),
  reviewTask: z.object({ task, verdict: verdictSchema, notes: textSchema.optional() }),
  createTasksFromDocument: z.object({ text: textSchema.min(1), name: pathSchema.optional() }),
  landTask: oneTask,
  ...changeOperationSchemas,
  ...projectOperationSchemas,
  ...appOperationSchemas,

  exportBoard: none,
  /** Adds the tasks of an exported board, under new identifiers where theirs are taken. */
  importBoard: z.object({ board: z.unknown() }),
};

export type OperationName = keyof typeof operationSchemas;
export type OperationInput<Name extends OperationName> = z.input<(typeof operationSchemas)[Name]>;
export type OperationArgument<Name extends OperationName> = z.output<(typeof operationSchemas)[Name]>;

export interface MoveResult {
  moved: boolean;
  reason?: string;
}

export interface LandResult {
  landed: boolean;
  reason?: string;
}

interface Results extends ChangeResults, ProjectResults, AppResults {
  getBoard: { columns: { id: string; name: string; role: Role }[]; tasks: PublicTask[] };
  createTask: PublicTask;
  editTask: PublicTask;
  moveTask: MoveResult;
  /** One sentence for each step. */
  explainMove: string[];
  getRunOutput: string;
  claimNextTask: PublicTask | undefined;
  reviewTask: PublicTask;
  createTasksFromDocument: PublicTask[];
  landTask: LandResult;
  /** The text of a JSON file. */
  exportBoard: string;
  importBoard: PublicTask[];
}

// biome-ignore lint/suspicious/noConfusingVoidType: this is the type of a promise that resolves with nothing.
export type OperationResult<Name extends OperationName> = Name extends keyof Results ? Results[Name] : void;

/** Each one checks its argument, and rejects with a message that names the cause. */
export type Operations = {
  [Name in OperationName]: (argument: OperationInput<Name>, signal?: AbortSignal) => Promise<OperationResult<Name>>;
};
