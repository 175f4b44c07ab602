import * as z from "zod";
import { findTask } from "../../model/board";
import type { ReportedGate } from "../../model/review";
import type { Task } from "../../model/task";
import type { LifecycleGate } from "../../model/workflow";
import type { AgentRuntime } from "../context";
import { adviceAfter, howToRaiseLimit } from "../gate-advice";
import { Failure } from "./failure";
import type { ApiRequest } from "./request";
import { columnNumber, statusOf } from "./task-json";

/** When an outside agent runs each section of `.stride.md`. */
export const moments: Record<LifecycleGate, { after: string; before: string }> = {
  before_doing: { after: "choosing a task", before: "claiming it" },
  after_doing: { after: "the work", before: "completing the task" },
  before_review: { after: "after_doing", before: "completing the task" },
  after_review: { after: "the review, or a completion that needs none", before: "the task is done" },
  after_goal: { after: "a goal's last task", before: "the goal is done" },
};

export const resultFormat = { exit_code: 0, output: "What the commands printed", duration_ms: 1234 };

const present = z.unknown().refine((value) => value !== undefined);
const resultSchema = z.object({ exit_code: z.int(), output: present, duration_ms: present });

/** What the request says about a gate. Anything but a pass is refused. */
export function reportedGate({ params }: ApiRequest, gate: LifecycleGate): ReportedGate {
  const field = `${gate}_result`;
  const result = resultSchema.safeParse(params[field]).data;
  if (result?.exit_code === 0) {
    const { output, duration_ms: duration } = result;
    return {
      gate,
      exitCode: 0,
      output: typeof output === "string" ? output : JSON.stringify(output),
      durationMs: z.number().nonnegative().safeParse(duration).data,
    };
  }
  const error = result
    ? `${gate} failed with exit code ${result.exit_code}. ${adviceAfter(gate, result.exit_code)}`
    : `${field} is required, with an integer exit_code, output and duration_ms. Run ${gate} from .stride.md first.`;
  throw new Failure(422, { error, hook: gate, required_format: { [field]: resultFormat } });
}

/** Stride's description of a hook. Its environment is that of the task as it is now. */
export function hookJson({ runtime, boardName, caller }: ApiRequest, task: Task, gate: LifecycleGate): object {
  const { settings, workflow } = runtime.config;
  const column = columnNumber(runtime, task);
  return {
    name: gate,
    timeout: Math.round(settings.gateTimeouts[gate] * 1000),
    blocking: true,
    execute_after: moments[gate].after,
    execute_before: moments[gate].before,
    description: `The ${gate} section of .stride.md. It has ${settings.gateTimeouts[gate]} s. ${howToRaiseLimit(gate)}`,
    env: {
      TASK_ID: String(task.id),
      TASK_IDENTIFIER: task.identifier,
      TASK_TITLE: task.title,
      TASK_DESCRIPTION: task.description,
      TASK_STATUS: statusOf(runtime, task),
      TASK_COMPLEXITY: task.complexity,
      TASK_PRIORITY: task.priority,
      TASK_NEEDS_REVIEW: String(task.needsReview),
      COLUMN_ID: String(column),
      COLUMN_NAME: workflow.columns[column - 1]?.name ?? "",
      AGENT_NAME: task.claim?.external?.agentName ?? caller.name,
      ...boardEnvironment(boardName, gate),
    },
  };
}

export function boardEnvironment(boardName: string, gate: LifecycleGate): Record<string, string> {
  return { BOARD_ID: "1", BOARD_NAME: boardName, HOOK_NAME: gate };
}

/** The task, or its goal, if that waits for an outside agent to run `after_goal`. */
export function armedGoal({ board }: AgentRuntime, task: Task): Task | undefined {
  const goal = task.type === "goal" ? task : findTask(board, task.parent);
  return goal?.afterGoal === "external" ? goal : undefined;
}
