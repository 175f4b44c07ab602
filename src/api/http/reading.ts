import { childrenOf, findTask } from "../../model/board";
import { excerpt } from "../../model/refusal";
import type { Task } from "../../model/task";
import { Failure } from "./failure";
import { armedGoal, boardEnvironment } from "./gates";
import { type ApiRequest, columnNumbered, enveloped, isSlim, type Route } from "./request";
import { columnNumber, statusOf, taskJson, views } from "./task-json";

export const readingRoutes: Route[] = [
  {
    method: "GET",
    path: "/columns",
    summary: "The columns, with the numbers that column_id takes.",
    async handle({ runtime }) {
      const data = runtime.config.workflow.columns.map(({ name, role }, index) => ({ id: index + 1, name, role }));
      return { body: { data } };
    },
  },
  {
    method: "GET",
    path: "/tasks",
    summary: "All tasks, or those of column_id.",
    async handle(request) {
      const { runtime, params } = request;
      const only = params.column_id === undefined ? undefined : columnNumbered(request, params.column_id);
      const tasks = runtime.board.tasks
        .filter(({ column }) => !only || column === only.id)
        .sort((a, b) => columnNumber(runtime, a) - columnNumber(runtime, b) || a.position - b.position);
      return { body: { data: tasks.map((task) => viewOf(request, task)) } };
    },
  },
  {
    method: "GET",
    path: "/tasks/next",
    summary: "The task that a claim would take. It changes nothing.",
    async handle(request) {
      const task = request.runtime.agentOperations.next(request.caller.capabilities);
      if (!task) throw new Failure(404, { error: "No tasks available in Ready column matching your capabilities" });
      return enveloped(request, viewOf(request, task));
    },
  },
  {
    method: "GET",
    path: "/tasks/:id",
    summary: "One task, by its number or its identifier.",
    async handle(request) {
      const task = await request.task();
      const keys = chosenFields(request);
      return keys
        ? { body: { data: taskJson(request.runtime, task, keys) } }
        : enveloped(request, viewOf(request, task));
    },
  },
  {
    method: "GET",
    path: "/tasks/:id/tree",
    summary: "A goal with its tasks.",
    async handle(request) {
      const task = await request.task();
      const { runtime } = request;
      const children = childrenOf(runtime.board, task);
      const statuses = [task, ...children].map((member) => statusOf(runtime, member));
      const count = (wanted: string): number => statuses.filter((status) => status === wanted).length;
      const counts = { total: statuses.length, completed: count("completed"), blocked: count("blocked") };
      const data = { task: taskJson(runtime, task), children: children.map((child) => viewOf(request, child)), counts };
      return { body: { data } };
    },
  },
  {
    method: "GET",
    path: "/tasks/:id/dependencies",
    summary: "What a task waits for, and what those wait for.",
    handle: async (request) => ({ body: dependencyTree(request, await request.task(), new Set()) }),
  },
  {
    method: "GET",
    path: "/tasks/:id/dependents",
    summary: "The tasks that wait for this one.",
    async handle({ runtime, task: named }) {
      const task = await named();
      const dependents = runtime.board.tasks
        .filter(({ dependencies }) => dependencies.includes(task.identifier))
        .map((dependent) => taskJson(runtime, dependent, views.summary));
      return { body: { task: taskJson(runtime, task, views.summary), dependents } };
    },
  },
  {
    method: "GET",
    path: "/tasks/:id/after_goal_status",
    summary: "Whether a goal, or a task's goal, waits for after_goal.",
    async handle({ runtime, boardName, task }) {
      const goal = armedGoal(runtime, await task());
      if (!goal) return { body: { after_goal_armed: false, goal_id: null, goal_identifier: null, env: {} } };
      const env = {
        GOAL_ID: String(goal.id),
        GOAL_IDENTIFIER: goal.identifier,
        GOAL_TITLE: goal.title,
        GOAL_DESCRIPTION: goal.description,
        ...boardEnvironment(boardName, "after_goal"),
      };
      return { body: { after_goal_armed: true, goal_id: goal.id, goal_identifier: goal.identifier, env } };
    },
  },
];

function viewOf(request: ApiRequest, task: Task): object {
  return taskJson(request.runtime, task, isSlim(request) ? views.summary : undefined);
}

function chosenFields({ params }: ApiRequest): string[] | undefined {
  const { fields, response_view: view } = params;
  if (fields === undefined && params["fields[]"] === undefined) return undefined;
  if (typeof fields !== "string") throw new Failure(422, { error: "fields must be one string, such as title,status." });
  if (view !== undefined) throw new Failure(422, { error: "Give either fields or response_view, not both." });
  const keys = fields.split(/[\s,]+/).filter(Boolean);
  const known = [...views.summary, ...views.outcome];
  const unknown = keys.filter((key) => !known.includes(key));
  if (unknown.length === 0) return ["id", "identifier", ...keys];
  throw new Failure(422, {
    error: `fields cannot name ${excerpt(unknown.join(", "))}. Choose from: ${known.join(", ")}.`,
  });
}

/** A task that is reached again is listed but not followed, or shared dependencies would double at each level. */
function dependencyTree(request: ApiRequest, task: Task, followed: Set<Task>): object {
  const { runtime } = request;
  const direct = followed.has(task) ? [] : task.dependencies.flatMap((key) => findTask(runtime.board, key) ?? []);
  followed.add(task);
  return {
    task: taskJson(runtime, task, views.summary),
    dependencies: direct.map((dependency) => dependencyTree(request, dependency, followed)),
  };
}
