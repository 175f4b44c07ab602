import * as z from "zod";
import { type Board, blockersOf, findTask, tasksIn } from "../../model/board";
import type { Task } from "../../model/task";
import { isActive } from "../../model/workflow";
import type { AgentRuntime } from "../context";
import type { Fields } from "./request";
import { keptFields, strategyText } from "./task-fields";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The keys of Stride's shorter views of a task. */
export const views = {
  summary: words(`id identifier title type status priority complexity dependencies created_by_agent parent_id
    claim_expires_at`),
  acknowledgement: words("id identifier title status parent_id needs_review review_status complexity priority"),
  goal: words(`id identifier title description status priority complexity type created_by_id created_by_agent
    column_id inserted_at updated_at`),
  outcome: words(`needs_review review_status review_notes review_report workflow_steps explorer_result reviewer_result
    reviewed_at reviewed_by_id completed_at completed_by_id completed_by_agent completion_summary completion_notes
    actual_complexity actual_files_changed`),
};

const storedNotes = z.record(z.string(), z.union([z.string(), z.array(z.string())]));

/** A board has one user. */
const user = 1;

const keptDefaults: Fields = {
  ...Object.fromEntries(keptFields.map((key) => [key, null])),
  security_considerations: [],
  behaviour_test_matrix: [],
  integration_points: {},
  technical_details: {},
  created_by_agent: null,
  review_report: null,
  explorer_result: null,
  reviewer_result: null,
  changed_files: [],
  workflow_steps: [],
};

/** A task as Stride shows it: all of it, or the given keys. */
export function taskJson(runtime: AgentRuntime, task: Task, keys?: string[]): Fields {
  const all = { ...briefJson(task), ...progressJson(runtime, task) };
  return keys ? Object.fromEntries(keys.map((key) => [key, all[key]])) : all;
}

function briefJson(task: Task): Fields {
  const strategy = storedNotes.safeParse(task.extra.testing_strategy).data ?? {};
  const edited = task.testingStrategy ? { notes: task.testingStrategy } : {};
  return {
    id: task.id,
    identifier: task.identifier,
    title: task.title,
    description: task.description || null,
    type: task.type,
    priority: task.priority,
    complexity: task.complexity,
    acceptance_criteria: task.acceptanceCriteria || null,
    where_context: task.whereContext || null,
    patterns_to_follow: task.patternsToFollow || null,
    pitfalls: task.pitfalls.length > 0 ? task.pitfalls : null,
    dependencies: task.dependencies,
    required_capabilities: task.requiredCapabilities,
    needs_review: task.needsReview,
    human_task: task.humanTask,
    key_files: task.keyFiles.map(({ path, note = null }, position) => ({ file_path: path, note, position })),
    verification_steps: task.verificationSteps.map(({ type, text, expected = null }, position) => ({
      step_type: type,
      step_text: text,
      expected_result: expected,
      position,
    })),
    ...Object.fromEntries(Object.entries(keptDefaults).map(([key, unset]) => [key, task.extra[key] ?? unset])),
    testing_strategy: strategyText(strategy) === task.testingStrategy ? strategy : edited,
  };
}

function progressJson(runtime: AgentRuntime, task: Task): Fields {
  const { claim, review, completion } = task;
  const reviewedAt = review?.status === "pending" ? undefined : review?.at;
  return {
    status: statusOf(runtime, task),
    column_id: columnNumber(runtime, task),
    position: placeOf(runtime.board, task),
    parent_id: (task.parent && findTask(runtime.board, task.parent)?.id) || null,
    created_by_id: user,
    assigned_to_id: claim ? user : null,
    claimed_at: time(claim?.at),
    claim_expires_at: time(claim?.external?.expiresAt),
    completed_by_id: completion ? user : null,
    completed_by_agent: completion ? (task.extra.completed_by_agent ?? completion.by) : null,
    completed_at: time(task.archived ? task.doneAt : undefined),
    completion_summary: completion?.summary ?? null,
    completion_notes: completion?.notes ?? null,
    actual_complexity: completion?.actualComplexity ?? null,
    actual_files_changed: completion?.filesChanged?.join(", ") ?? null,
    time_spent_minutes: completion?.timeSpentMinutes === undefined ? null : Math.round(completion.timeSpentMinutes),
    review_status: review?.status ?? null,
    review_notes: review?.notes ?? null,
    reviewed_at: time(reviewedAt),
    reviewed_by_id: reviewedAt === undefined ? null : user,
    inserted_at: time(task.createdAt)?.slice(0, -1),
    updated_at: time(task.updatedAt)?.slice(0, -1),
  };
}

export function statusOf(runtime: AgentRuntime, task: Task): "open" | "in_progress" | "completed" | "blocked" {
  if (task.archived) return "completed";
  if (task.type === "goal") return "open";
  if (isActive(runtime.config.workflow.columns[columnNumber(runtime, task) - 1]?.role)) return "in_progress";
  return blockersOf(runtime.board, task).length > 0 ? "blocked" : "open";
}

export function columnNumber({ config }: AgentRuntime, task: Task): number {
  return config.workflow.columns.findIndex(({ id }) => id === task.column) + 1;
}

const places = new WeakMap<Board, Map<Task, number>>();

/** A board never changes, so each of its columns is sorted once, however long the list that is asked for. */
function placeOf(board: Board, task: Task): number {
  const known = places.get(board) ?? new Map<Task, number>();
  places.set(board, known);
  if (!known.has(task)) for (const [place, card] of tasksIn(board, task.column).entries()) known.set(card, place);
  return known.get(task) ?? tasksIn(board, task.column).findIndex(({ id }) => id === task.id);
}

function time(milliseconds: number | undefined): string | null {
  return milliseconds === undefined ? null : `${new Date(milliseconds).toISOString().slice(0, 19)}Z`;
}
