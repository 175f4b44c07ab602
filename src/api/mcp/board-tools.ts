import { isDeepStrictEqual } from "node:util";
import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import * as z from "zod";
import { childrenOf } from "../../model/board";
import { type BriefPatch, briefPatchSchema, briefSchema, type Draft } from "../../model/brief";
import { listOf, nameSchema } from "../../model/input";
import { limits } from "../../model/limits";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { entranceOf, findColumn, isWaiting } from "../../model/workflow";
import { type AgentRuntime, type Caller, reach } from "../context";
import { addTool, detailsOf, summaryOf } from "./tool";

export const identifier = nameSchema.describe("The task's identifier, such as W3.");

/** Where a task lands and which program works on it are a person's choices. */
const fields = briefPatchSchema.omit({ extra: true, agent: true, model: true, baseBranch: true }).strict();
const draft = fields.extend({ title: briefSchema.shape.title });
const column = nameSchema.optional().describe("A column's id or name. The default is the backlog.");

/** What the reviewer checks a change against, and what decides whether there is a reviewer. */
const yardsticks: (keyof BriefPatch)[] = [
  "type",
  "complexity",
  "acceptanceCriteria",
  "keyFiles",
  "pitfalls",
  "patternsToFollow",
  "testingStrategy",
  "verificationSteps",
  "humanTask",
  "validates",
];

/** The tools that every caller has. */
export function addBoardTools(server: McpServer, runtime: AgentRuntime, caller: Caller): void {
  async function create(draft: Draft): Promise<Task> {
    const { workflow } = runtime.config;
    const target = draft.column === undefined ? entranceOf(workflow) : findColumn(workflow.columns, draft.column);
    // Or one agent could start others, and those more, with nobody having asked for it.
    if (caller.kind === "agent" && target && !isWaiting(target.role)) {
      throw new Refusal("You can create tasks only in a backlog or ready column.", "forbidden");
    }
    return ((await runtime.agentOperations.create([draft])) as [Task])[0];
  }

  addTool(server, "get_board", {
    description: "Lists the board's columns and tasks.",
    input: z.object({ includeDone: z.boolean().optional() }),
    readOnly: true,
    run: async ({ includeDone }) => ({
      columns: runtime.config.workflow.columns.map(({ id, name, role }) => ({ id, name, role })),
      tasks: runtime.board.tasks
        .filter(({ archived }) => includeDone || !archived)
        .sort((a, b) => a.position - b.position)
        .map((task) => summaryOf(runtime, task)),
    }),
  });

  addTool(server, "get_task", {
    description: "Reads one task: its brief, its completion and its review.",
    input: z.object({ task: identifier }),
    readOnly: true,
    run: async ({ task }) => detailsOf(runtime, await reach(runtime, task, caller)),
  });

  addTool(server, "create_task", {
    description: "Creates a task. Write one acceptance criterion on each line. Dependencies are identifiers.",
    input: draft.extend({ column }),
    run: async (input) => summaryOf(runtime, await create(input)),
  });

  const dependencies = listOf(z.union([nameSchema, z.int()])).optional();
  addTool(server, "create_goal", {
    description: "Creates a goal with its tasks, all or none. A dependency is an identifier, or an index into `tasks`.",
    input: draft.pick({ title: true, description: true, priority: true }).extend({
      column,
      tasks: z
        .array(draft.omit({ parent: true }).extend({ dependencies }))
        .min(1)
        .max(limits.listLength),
    }),
    async run({ tasks, ...rest }) {
      const goal = await create({ ...rest, type: "goal", children: tasks });
      const children = childrenOf(runtime.board, goal);
      return { goal: summaryOf(runtime, goal), tasks: children.map((child) => summaryOf(runtime, child)) };
    },
  });

  addTool(server, "update_task", {
    description: "Changes the given fields of a task. Only a person can clear needsReview.",
    input: fields.extend({ task: identifier }),
    async run({ task: key, ...patch }) {
      const task = await reach(runtime, key, caller);
      if (caller.kind === "agent" && task.startedAt !== undefined) keepYardsticks(task, patch);
      return detailsOf(runtime, await runtime.agentOperations.edit(task.identifier, patch));
    },
  });
}

function keepYardsticks(task: Task, patch: BriefPatch): void {
  const changed = yardsticks.filter((key) => key in patch && !isDeepStrictEqual(patch[key], task[key]));
  if (changed.length === 0) return;
  const reason = "which has started: its work is checked against that. Ask the person.";
  throw new Refusal(`You cannot change ${changed.join(", ")} of ${task.identifier}, ${reason}`, "forbidden");
}
