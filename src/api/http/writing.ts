import * as z from "zod";
import { childrenOf } from "../../model/board";
import type { Draft } from "../../model/brief";
import { limits } from "../../model/limits";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { blankAware, Failure, failureList, fieldErrors, parseFields, shown } from "./failure";
import { listOf, shortText } from "./field-types";
import { type ApiRequest, columnNumbered, enveloped, type Fields, isFields, type Route } from "./request";
import { briefPatchOf, taskFieldsSchema } from "./task-fields";
import { columnNumber, taskJson, views } from "./task-json";

const childSchema = taskFieldsSchema.extend({ dependencies: listOf(z.union([shortText, z.int()])).nullish() });
export const newTaskSchema = taskFieldsSchema.extend({
  created_by_agent: shortText.nullish(),
  tasks: listOf(childSchema).nullish(),
});

const serverOwned = new Set([
  ...views.outcome.filter((key) => key !== "needs_review"),
  ...["status", "identifier", "position", "parent_id", "assigned_to_id", "claimed_at", "claim_expires_at"],
  ...["created_by_id", "created_by_agent", "time_spent_minutes", "changed_files"],
]);

export const writingRoutes: Route[] = [
  {
    method: "POST",
    path: "/tasks",
    summary: "Creates { task }. With task.tasks it is a goal.",
    async handle(request) {
      const given = taskParameter(request);
      const column = given.column_id == null ? undefined : columnNumbered(request, given.column_id).id;
      const draft = { ...draftOf(request, parseFields(newTaskSchema, given)), column };
      const [task] = (await request.runtime.agentOperations.create([draft]).catch(asFieldErrors)) as [Task];
      const { body } = enveloped(request, taskJson(request.runtime, task));
      return { body: draft.children ? goalJson(request, task) : body, location: `/api/tasks/${task.id}` };
    },
  },
  { method: "POST", path: "/tasks/batch", summary: "Creates { goals }, all or none.", handle: createBatch },
  { method: "PATCH", path: "/tasks/:id", summary: "Changes the fields in { task }.", handle: update },
  { method: "PUT", path: "/tasks/:id", summary: "The same as PATCH.", handle: update },
];

async function createBatch(request: ApiRequest): ReturnType<Route["handle"]> {
  const { goals } = request.params;
  if (!Array.isArray(goals) || goals.length === 0) {
    const example = { goals: [{ title: "Sign-in", tasks: [{ title: "Add the form" }] }] };
    throw new Failure(422, { error: 'The body needs the key "goals", with a list of at least one goal.', example });
  }
  if (goals.length > limits.tasks) throw new Failure(422, { error: `A batch holds at most ${limits.tasks} goals.` });
  const failedAt = (index: number, details: object): Failure =>
    new Failure(422, { error: `Failed to create goal at index ${index}`, index, details });
  const drafts = goals.map((goal: unknown, index): Draft => {
    const { data, error } = newTaskSchema.safeParse(goal, blankAware);
    if (!data) throw failedAt(index, fieldErrors(shown(error)));
    return { ...draftOf(request, data), type: "goal" };
  });
  const created = await request.runtime.agentOperations.create(drafts).catch((error: unknown) => {
    throw error instanceof Refusal ? failedAt(error.index ?? 0, refusalErrors(error)) : error;
  });
  const body = { success: true, total: created.length, goals: created.map((goal) => goalJson(request, goal)) };
  return { body, location: "/api/tasks" };
}

async function update(request: ApiRequest): ReturnType<Route["handle"]> {
  const { runtime } = request;
  const task = await request.task();
  const given = taskParameter(request);
  if (given.column_id != null && Number(given.column_id) !== columnNumber(runtime, task)) {
    throw new Failure(403, { error: "An update cannot move a task. Claim or complete it instead." });
  }
  const owned = Object.keys(given).filter((key) => serverOwned.has(key));
  if (owned.length > 0) {
    throw failureList(
      "task update rejected",
      owned.map((key) => ({ path: [key], message: "is set by the board" })),
    );
  }
  const patch = briefPatchOf(parseFields(taskFieldsSchema.partial(), given));
  const edited = await runtime.agentOperations.edit(task.identifier, patch).catch(asFieldErrors);
  return enveloped(request, taskJson(runtime, edited));
}

function taskParameter({ params }: ApiRequest): Fields {
  if (isFields(params.task)) return params.task;
  const example = { task: { title: "Add the form" } };
  throw new Failure(422, { error: 'The body needs the key "task", with the fields in an object.', example });
}

function draftOf({ params, caller }: ApiRequest, { tasks, ...fields }: z.output<typeof newTaskSchema>): Draft {
  const creator = fields.created_by_agent ?? shortText.safeParse(params.agent_name).data ?? caller.name;
  const extra = { created_by_agent: creator };
  const draft = { ...briefPatchOf(fields, extra), title: fields.title };
  if (!tasks?.length) return draft;
  const children = tasks.map(({ dependencies, ...child }) => ({
    ...briefPatchOf(child, extra),
    title: child.title,
    dependencies: dependencies ?? [],
  }));
  return { ...draft, type: "goal", children };
}

function goalJson({ runtime }: ApiRequest, goal: Task): object {
  return {
    goal: taskJson(runtime, goal, views.goal),
    child_tasks: childrenOf(runtime.board, goal).map((child) => taskJson(runtime, child, views.summary)),
  };
}

function asFieldErrors(error: unknown): never {
  throw error instanceof Refusal && error.code !== "forbidden"
    ? new Failure(422, { errors: refusalErrors(error) })
    : error;
}

function refusalErrors({ message }: Refusal): object {
  return { [message.startsWith("dependencies:") ? "dependencies" : "base"]: [message] };
}
