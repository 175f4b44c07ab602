import * as vscode from "vscode";
import { isUnlanded } from "../../model/changes";
import { agentStateOf, needsPerson, type Task } from "../../model/task";
import { findColumn } from "../../model/workflow";
import type { Call, Shell } from "../area";
import { notify } from "../notify";
import { addressOf } from "../operate";
import type { Project } from "../project";
import { openForReview } from "./diff";

/** Work in a review column that asks for a verdict, or that is at rest and has had none as it now is. */
function awaitsReading({ runtime }: Project, task: Task): boolean {
  if (findColumn(runtime.config.workflow.columns, task.column)?.role !== "review") return false;
  if (task.error || task.checking || task.arriving || task.landing || !isUnlanded(task)) return false;
  const state = agentStateOf(task);
  if (task.review?.status === "pending") return state !== "waiting";
  return ["none", "idle", "suspended", "exited"].includes(state) && task.changes?.tree !== task.reviewedTree;
}

/** Each use opens the next thing that waits for the person: a change as its diff, anything else on its card. */
export function reviewNext(shell: Shell): (call: Call) => Promise<string | undefined> {
  const visited = new Set<string>();
  return async (call) => {
    if (shell.projects.length === 0) await call.project();
    const waiting = shell.projects
      .flatMap((project) => project.runtime.board.tasks.map((task) => ({ project, task })))
      .filter(({ project, task }) => needsPerson(task) || awaitsReading(project, task))
      .sort((a, b) => a.task.updatedAt - b.task.updatedAt);
    if (waiting.every(({ task }) => visited.has(task.uuid))) visited.clear();
    const next = waiting.find(({ task }) => !visited.has(task.uuid));
    if (!next) {
      if (call.interactive) notify("info", "Nothing is waiting for you.");
      return undefined;
    }

    const { project, task } = next;
    visited.add(task.uuid);
    const why = needsPerson(task) ?? "has changes to review";
    vscode.window.setStatusBarMessage(`${task.identifier} ${why} (${waiting.length} waiting)`, 8000);
    if (awaitsReading(project, task)) await openForReview(project, task);
    else await vscode.commands.executeCommand("jidoka.openBoard", addressOf(project, task.identifier));
    return task.identifier;
  };
}
