import type { Task } from "../../model/task";
import type { Variables } from "../../model/template";
import type { Column } from "../../model/workflow";

/** What `{{templates}}` may name. */
export function variablesOf(task: Task, folder: string): Variables {
  const images = task.attachments.map(({ name, file }) => `- ${name}: ${folder}/${file}`);
  return {
    title: task.title,
    description: task.description,
    taskId: task.uuid,
    identifier: task.identifier,
    worktreePath: task.worktree?.path ?? folder,
    branchName: task.worktree?.branch ?? "",
    baseBranch: task.worktree?.base ?? task.baseBranch,
    attachments: images.length > 0 ? `Attached images:\n${images.join("\n")}` : "",
  };
}

interface Circumstances {
  board: { id: string; name: string };
  column: Column;
  agent: string;
  hook: string;
}

/** What scripts find in their environment. The names are Stride's. */
export function environmentOf(task: Task, { board, column, agent, hook }: Circumstances): Record<string, string> {
  const statuses = { backlog: "open", ready: "open", doing: "in_progress", review: "review", done: "completed" };
  const goal = task.type === "goal" && {
    GOAL_ID: String(task.id),
    GOAL_IDENTIFIER: task.identifier,
    GOAL_TITLE: task.title,
    GOAL_DESCRIPTION: task.description,
  };
  return {
    TASK_ID: String(task.id),
    TASK_IDENTIFIER: task.identifier,
    TASK_TITLE: task.title,
    TASK_DESCRIPTION: task.description,
    TASK_STATUS: statuses[column.role],
    TASK_COMPLEXITY: task.complexity,
    TASK_PRIORITY: task.priority,
    TASK_NEEDS_REVIEW: String(task.needsReview),
    BOARD_ID: board.id,
    BOARD_NAME: board.name,
    COLUMN_ID: column.id,
    COLUMN_NAME: column.name,
    AGENT_NAME: agent,
    HOOK_NAME: hook,
    ...goal,
  };
}
