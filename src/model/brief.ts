import * as z from "zod";
import { listOf, nameSchema, pathSchema, recordOf, textSchema } from "./input";

export const taskTypeSchema = z.enum(["work", "defect", "goal"]);
export type TaskType = z.infer<typeof taskTypeSchema>;

/** Most urgent first. */
export const prioritySchema = z.enum(["critical", "high", "medium", "low"]);

export const complexitySchema = z.enum(["small", "medium", "large"]);
export type Complexity = z.infer<typeof complexitySchema>;

const word = nameSchema.trim();

const keyFile = (path: z.ZodString, note: z.ZodString): z.ZodType<{ path: string; note?: string }> =>
  z.preprocess(
    (value) => (typeof value === "string" ? { path: value } : value),
    z.object({ path: path.trim().min(1), note: note.optional() }),
  );

const verificationStep = (
  text: z.ZodString,
): z.ZodType<{ type: "command" | "manual"; text: string; expected?: string }> =>
  z.preprocess(
    (value) => (typeof value === "string" ? { text: value } : value),
    z.object({ type: z.enum(["command", "manual"]).default("manual"), text: text.min(1), expected: text.optional() }),
  );

interface Parts {
  word: z.ZodString;
  text: z.ZodString;
  path: z.ZodString;
  record: z.ZodRecord<z.ZodString, z.ZodUnknown>;
  list<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[], z.input<Item>[]>;
}

function briefOf({ word, text, path, record, list }: Parts) {
  return z.object({
    title: word.min(1, "must not be empty"),
    description: text,
    type: taskTypeSchema,
    priority: prioritySchema,
    labels: list(word.min(1)),
    /** The next three are empty when the column or the workspace decides. */
    baseBranch: word,
    agent: word,
    model: word,
    complexity: complexitySchema,
    estimateHours: z.number().nonnegative(),
    /** One criterion on each line. */
    acceptanceCriteria: text,
    keyFiles: list(keyFile(path, text)),
    patternsToFollow: text,
    whereContext: text,
    pitfalls: list(text),
    testingStrategy: text,
    verificationSteps: list(verificationStep(text)),
    /** Identifiers of the tasks that must be done first. */
    dependencies: list(word.min(1)),
    requiredCapabilities: list(word.min(1)),
    needsReview: z.boolean(),
    humanTask: z.boolean(),
    /** The identifier of the goal that this task is part of, or empty. */
    parent: word,
    /** The identifier of a dependency whose change this task checks, read-only and in that task's worktree; or empty. */
    validates: word,
    /** Fields of the HTTP API that the board keeps without reading. */
    extra: record,
  });
}

/** Everything about a task that its author writes. */
export const briefSchema = briefOf({
  word,
  text: textSchema,
  path: pathSchema,
  record: recordOf(z.unknown()),
  list: listOf,
});

/** Limits are for input. What an earlier release or a text editor has put in the board file is read whole. */
export const storedBriefSchema = briefOf({
  word: z.string().trim(),
  text: z.string(),
  path: z.string(),
  record: z.record(z.string(), z.unknown()),
  list: (item) => z.array(item),
});
export type Brief = z.infer<typeof briefSchema>;

export const emptyBrief: Omit<Brief, "title"> = {
  description: "",
  type: "work",
  priority: "medium",
  labels: [],
  baseBranch: "",
  agent: "",
  model: "",
  complexity: "small",
  estimateHours: 0,
  acceptanceCriteria: "",
  keyFiles: [],
  patternsToFollow: "",
  whereContext: "",
  pitfalls: [],
  testingStrategy: "",
  verificationSteps: [],
  dependencies: [],
  requiredCapabilities: [],
  needsReview: false,
  humanTask: false,
  parent: "",
  validates: "",
  extra: {},
};

export const briefPatchSchema = briefSchema.partial();
export type BriefPatch = z.infer<typeof briefPatchSchema>;

const draftFields = { ...briefPatchSchema.shape, title: briefSchema.shape.title };

/** In a child's dependencies, a number is the index of one of its siblings. */
const childDraftSchema = z.object({
  ...draftFields,
  dependencies: listOf(z.union([word.min(1), z.int()])).optional(),
});

/** A task to create. With `children` it is a goal. */
export const draftSchema = z.object({
  ...draftFields,
  column: nameSchema.optional(),
  children: listOf(childDraftSchema).optional(),
});
export type Draft = z.infer<typeof draftSchema>;

export function criteriaOf({ acceptanceCriteria }: Pick<Brief, "acceptanceCriteria">): string[] {
  return acceptanceCriteria
    .split(/\r?\n/)
    .map((line) => line.replace(/^\s*(?:[-*]\s+)?(?:\[[ x]\]\s+)?/i, "").trim())
    .filter(Boolean);
}
