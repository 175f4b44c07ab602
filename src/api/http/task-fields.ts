import * as z from "zod";
import { type BriefPatch, emptyBrief, prioritySchema, taskTypeSchema } from "../../model/brief";
import { textSchema } from "../../model/input";
import { strideCapabilities } from "../capabilities";
import {
  complexity,
  freeObject,
  listOf,
  notesByTopic,
  optionalFields,
  relativePath,
  shortText,
  testMatrix,
} from "./field-types";
import type { Fields } from "./request";

/** Stride's fields that the board has no use for. They are kept in `Brief.extra`, under these names. */
const keptSchema = z.object(
  optionalFields({
    estimated_files: shortText,
    why: textSchema,
    what: textSchema,
    database_changes: textSchema,
    validation_rules: textSchema,
    telemetry_event: shortText,
    metrics_to_track: textSchema,
    logging_requirements: textSchema,
    error_user_message: textSchema,
    error_on_failure: textSchema,
    security_considerations: listOf(shortText),
    technology_requirements: listOf(textSchema),
    out_of_scope: listOf(textSchema),
    testing_strategy: notesByTopic,
    integration_points: notesByTopic,
    technical_details: freeObject,
    behaviour_test_matrix: testMatrix,
  }),
);
export const keptFields = keptSchema.keyof().options;

const position = z.int().nonnegative();

export const taskFieldsSchema = keptSchema.extend({
  title: shortText.trim().min(1, "can't be blank"),
  ...optionalFields({
    description: textSchema,
    type: taskTypeSchema,
    priority: prioritySchema,
    complexity,
    acceptance_criteria: textSchema,
    where_context: textSchema,
    patterns_to_follow: textSchema,
    pitfalls: listOf(textSchema),
    dependencies: listOf(shortText.trim().min(1)),
    required_capabilities: listOf(z.enum(strideCapabilities)),
    needs_review: z.boolean(),
    human_task: z.boolean(),
    key_files: listOf(z.object({ file_path: relativePath, note: textSchema.nullish(), position })),
    verification_steps: listOf(
      z.object({
        step_type: z.enum(["command", "manual"]),
        step_text: textSchema.min(1, "can't be blank"),
        expected_result: textSchema.nullish(),
        position,
      }),
    ),
  }),
});
type TaskFields = Partial<z.output<typeof taskFieldsSchema>>;

/** What a request changes in a brief. `null` empties a field. `extra` is kept with it. */
export function briefPatchOf(fields: TaskFields, extra?: Fields): BriefPatch {
  const kept = keptFields.filter((key) => fields[key] !== undefined).map((key) => [key, fields[key]]);
  const patch: { [Key in keyof BriefPatch]: BriefPatch[Key] | null } = {
    title: fields.title,
    description: fields.description,
    type: fields.type,
    priority: fields.priority,
    complexity: fields.complexity,
    acceptanceCriteria: fields.acceptance_criteria,
    whereContext: fields.where_context,
    patternsToFollow: fields.patterns_to_follow,
    pitfalls: fields.pitfalls,
    dependencies: fields.dependencies,
    requiredCapabilities: fields.required_capabilities,
    needsReview: fields.needs_review,
    humanTask: fields.human_task,
    testingStrategy: fields.testing_strategy && strategyText(fields.testing_strategy),
    keyFiles:
      fields.key_files &&
      inOrder(fields.key_files).map(({ file_path, note }) => ({ path: file_path, note: note ?? undefined })),
    verificationSteps:
      fields.verification_steps &&
      inOrder(fields.verification_steps).map(({ step_type, step_text, expected_result }) => ({
        type: step_type,
        text: step_text,
        expected: expected_result ?? undefined,
      })),
    extra: { ...extra, ...Object.fromEntries(kept) },
  };
  const empty: Fields = emptyBrief;
  const given = Object.entries(patch).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([key, value]) => [key, value ?? empty[key]]));
}

function inOrder<Item extends { position: number }>(items: Item[]): Item[] {
  return items.toSorted((a, b) => a.position - b.position);
}

/** Stride's testing strategy is an object and the board's is text, with one line for each topic. */
export function strategyText(strategy: z.output<typeof notesByTopic>): string {
  return Object.entries(strategy)
    .map(([topic, notes]) => `${topic === "notes" ? "" : `${topic}: `}${[notes].flat().join("; ")}`)
    .join("\n");
}
