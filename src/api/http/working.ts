import * as z from "zod";
import { textSchema } from "../../model/input";
import { limits } from "../../model/limits";
import type { Task } from "../../model/task";
import type { LifecycleGate } from "../../model/workflow";
import { changedFilesSchema } from "./changed-files";
import { Failure, failureList, parseFields, refusedAs, shown } from "./failure";
import { complexity, freeObject, listOf, optionalFields, shortText } from "./field-types";
import { armedGoal, hookJson, reportedGate, resultFormat } from "./gates";
import { type ApiRequest, enveloped, isSlim, type Route } from "./request";
import { taskJson, views } from "./task-json";

export const claimSchema = z.object(
  optionalFields({ identifier: z.union([shortText, z.number().transform(String)]), agent_name: shortText }),
);

export const completionSchema = z.object(
  optionalFields({
    agent_name: shortText,
    completion_summary: textSchema,
    completion_notes: z.string().max(65_535),
    actual_complexity: complexity,
    actual_files_changed: textSchema
      .transform((text) =>
        text
          .split(/[,\n]/)
          .map((path) => path.trim())
          .filter(Boolean),
      )
      .refine((paths) => paths.length <= limits.files, `should name at most ${limits.files} files`),
    time_spent_minutes: z.int().nonnegative(),
    review_report: textSchema,
  }),
);

export const evidenceSchema = z.object(
  optionalFields({
    explorer_result: freeObject,
    reviewer_result: freeObject,
    workflow_steps: listOf(freeObject),
    changed_files: changedFilesSchema,
  }),
);

const afterGoalSchema = z.object({ exit_code: z.int(), output: z.string(), duration_ms: z.int().nonnegative() });

export const workingRoutes: Route[] = [
  {
    method: "POST",
    path: "/tasks/claim",
    summary: "Takes the next task, or identifier. Needs before_doing_result.",
    async handle(request) {
      const { runtime, caller, params } = request;
      const reported = [reportedGate(request, "before_doing")];
      const { identifier, agent_name } = parseFields(claimSchema, params);
      const claim = { task: identifier || undefined, agentName: agent_name || "Unknown", reported };
      const task = await runtime.agentOperations
        .claim({ ...claim, tokenName: caller.name, capabilities: caller.capabilities })
        .catch(refusedAs({ missing: 409, conflict: 409 }));
      return enveloped(request, taskJson(runtime, task), { hook: hookJson(request, task, "before_doing") });
    },
  },
  {
    method: "POST",
    path: "/tasks/:id/unclaim",
    summary: "Gives a task back, with a reason.",
    async handle(request) {
      const { identifier } = await request.ownTask();
      const { reason } = parseFields(z.object({ reason: textSchema.nullish() }), request.params);
      const task = await request.runtime.agentOperations.unclaim(identifier, reason ?? undefined);
      return enveloped(request, taskJson(request.runtime, task));
    },
  },
  {
    method: "PATCH",
    path: "/tasks/:id/complete",
    summary: "Hands the work in. Needs after_doing_result and before_review_result.",
    handle: complete,
  },
  {
    method: "PUT",
    path: "/tasks/:id/changed_files",
    summary: "Replaces the list of changed files and their diffs.",
    async handle(request) {
      const { identifier } = await request.ownTask();
      const changed_files = request.params.changed_files ?? request.params._json;
      const { data, error } = z.object({ changed_files: changedFilesSchema }).safeParse({ changed_files });
      if (!data) throw failureList("task fields rejected", shown(error));
      const task = await request.runtime.agentOperations.edit(identifier, { extra: data });
      if (isSlim(request)) return { body: { data: taskJson(request.runtime, task, views.acknowledgement) } };
      return enveloped(request, taskJson(request.runtime, task));
    },
  },
  {
    method: "PATCH",
    path: "/tasks/:id/mark_reviewed",
    summary: "Carries out the verdict that a person gave. Needs after_review_result.",
    async handle(request) {
      const { identifier } = await request.task();
      const task = await request.runtime.agentOperations
        .markReviewed(identifier, [reportedGate(request, "after_review")])
        .catch(refusedAs({ forbidden: 422 }));
      const hooks = task.archived ? { hooks: hooksAfter(request, task, []) } : undefined;
      return enveloped(request, taskJson(request.runtime, task), hooks);
    },
  },
  {
    method: "PATCH",
    path: "/tasks/:id/mark_done",
    summary: "Finishes a task in review that needs no review, or that a person approved.",
    async handle(request) {
      const { identifier } = await request.task();
      const task = await request.runtime.agentOperations.markDone(identifier).catch(refusedAs({ forbidden: 422 }));
      return enveloped(request, taskJson(request.runtime, task));
    },
  },
  {
    method: "PATCH",
    path: "/tasks/:id/after_goal",
    summary: "Reports a goal's after_goal: exit_code, output and duration_ms.",
    async handle(request) {
      const { identifier } = await request.task();
      const result = afterGoalSchema.safeParse(request.params).data;
      if (!result) {
        const error = "The body needs an integer exit_code, a string output and a duration_ms of 0 or more.";
        throw new Failure(422, { error, required_format: resultFormat });
      }
      const { exit_code: exitCode, output, duration_ms: durationMs } = result;
      const goal = await request.runtime.agentOperations
        .reportAfterGoal(identifier, { gate: "after_goal", exitCode, output, durationMs })
        .catch(refusedAs({ forbidden: 422 }));
      return enveloped(request, taskJson(request.runtime, goal));
    },
  },
];

async function complete(request: ApiRequest): ReturnType<Route["handle"]> {
  const { runtime, params } = request;
  const { identifier } = await request.ownTask();
  const gates: LifecycleGate[] = ["after_doing", "before_review"];
  const reported = gates.map((gate) => reportedGate(request, gate));
  const { data: evidence, error } = evidenceSchema.safeParse(params);
  if (!evidence) {
    const required_format = { explorer_result: {}, reviewer_result: {}, workflow_steps: [{}] };
    throw failureList("completion validation failed", shown(error), { required_format });
  }
  const fields = parseFields(completionSchema, params);

  const { completion } = await runtime.agentOperations.complete(identifier, {
    summary: fields.completion_summary ?? undefined,
    notes: fields.completion_notes ?? undefined,
    actualComplexity: fields.actual_complexity ?? undefined,
    timeSpentMinutes: fields.time_spent_minutes ?? undefined,
    filesChanged: fields.actual_files_changed ?? undefined,
    reported,
  });
  const extra = {
    completed_by_agent: fields.agent_name ?? completion?.by ?? null,
    review_report: fields.review_report ?? null,
    explorer_result: evidence.explorer_result ?? null,
    reviewer_result: evidence.reviewer_result ?? null,
    workflow_steps: evidence.workflow_steps ?? null,
  };
  const task = await runtime.agentOperations.edit(identifier, { extra });
  const data = taskJson(runtime, task, isSlim(request) ? views.acknowledgement : undefined);
  return enveloped(request, data, { hooks: hooksAfter(request, task, gates) });
}

/** The hooks that have run, then those that are due if the task is now done. */
function hooksAfter(request: ApiRequest, task: Task, ran: LifecycleGate[]): object[] {
  const gates = [...ran];
  if (task.archived) gates.push("after_review");
  if (armedGoal(request.runtime, task)) gates.push("after_goal");
  return gates.map((gate) => hookJson(request, task, gate));
}
