import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import type * as z from "zod";
import { blockersOf } from "../../model/board";
import { storedBriefSchema } from "../../model/brief";
import type { Task } from "../../model/task";
import type { AgentRuntime } from "../context";

interface Tool<Input extends z.ZodObject> {
  description: string;
  input: Input;
  readOnly?: true;
  /** What it throws reaches the model as the tool's error. */
  run(input: z.output<Input>): Promise<object | string>;
}

export function addTool<Input extends z.ZodObject>(server: McpServer, name: string, tool: Tool<Input>): void {
  const { description, input, readOnly = false } = tool;
  const inputSchema: z.ZodObject = input;
  const annotations = { readOnlyHint: readOnly, destructiveHint: false, openWorldHint: false };
  server.registerTool(name, { description, inputSchema, annotations }, async (parsed) => {
    const result = await tool.run(parsed as z.output<Input>);
    return { content: [{ type: "text", text: typeof result === "string" ? result : JSON.stringify(result, filled) }] };
  });
}

/** Empty fields cost a model tokens and tell it nothing. */
function filled(key: string, value: unknown): unknown {
  return value === "" || (key !== "tasks" && Array.isArray(value) && value.length === 0) ? undefined : value;
}

export function summaryOf({ board }: AgentRuntime, task: Task): object {
  const { identifier, title, type, priority, column, parent, archived } = task;
  return { identifier, title, type, priority, column, parent, archived, blockedBy: blockersOf(board, task) };
}

export function detailsOf(runtime: AgentRuntime, task: Task): object {
  const { claim, completion, review, report, error, afterGoal } = task;
  const {
    extra: { changed_files: _, ...extra },
    ...brief
  } = storedBriefSchema.parse(task);
  const progress = {
    claimedBy: claim?.external?.agentName,
    completion,
    review,
    report,
    error: error?.message,
    afterGoal,
  };
  return { ...summaryOf(runtime, task), ...brief, ...progress, ...(Object.keys(extra).length > 0 && { extra }) };
}
