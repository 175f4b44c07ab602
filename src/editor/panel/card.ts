import type { Config } from "../../model/config";
import type { Card } from "../../model/messages";
import { agentStateOf, type Task } from "../../model/task";
import { appBadges } from "./app-badges";
import { badgesOf } from "./badges";
import { menuOf } from "./menu";
import type { Relations } from "./relations";
import { statusOf } from "./status";

export function cardOf(task: Task, relations: Relations, config: Config): Card {
  const { identifier, title, type, priority, labels, column, position, changes, usage } = task;
  const { children } = relations;
  const done = children.filter(({ archived }) => archived).length;
  return {
    identifier,
    title,
    type,
    priority,
    labels,
    column,
    position,
    doneAt: task.archived ? (task.doneAt ?? task.updatedAt) : undefined,
    checking: task.checking !== undefined,
    agentState: agentStateOf(task),
    agent: task.session?.agent ?? (task.agent || undefined),
    status: statusOf(task, relations, config.workflow),
    badges: [...appBadges(task), ...badgesOf(task, config.settings)],
    branch: task.worktree?.branch,
    changes: changes?.files ? { files: changes.files, added: changes.added, removed: changes.removed } : undefined,
    progress: children.length > 0 ? { done, total: children.length } : undefined,
    usage,
    menu: menuOf(task).join(" "),
  };
}
