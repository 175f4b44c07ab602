import * as vscode from "vscode";
import { findTask } from "../../model/board";
import type { MoveResult } from "../../model/operations";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { findColumn } from "../../model/workflow";
import type { Call, Shell } from "../area";
import { notify } from "../notify";
import { operate } from "../operate";
import { pick } from "../pick";
import type { Project } from "../project";
import { announceLanding } from "../review/deliver";
import { saveEdits } from "../review/places";
import { confirmUnsent } from "../review/unsent";
import { chooseDelivery } from "./unlanded";

export async function moveTask(shell: Shell, call: Call): Promise<MoveResult> {
  const { project, task } = await call.task();
  const column = await call.field("column", () => askForColumn(task, project));
  const isToDone =
    typeof column === "string" && findColumn(project.runtime.config.workflow.columns, column)?.role === "done";
  if (!call.interactive || !isToDone) return move(call, project, task, { ...call.argument, column });

  await confirmUnsent(shell, call, task, "Finish");
  await saveEdits(shell, task);
  const delivery = await chooseDelivery(project, task, column);
  if (!delivery) return move(call, project, task, { ...call.argument, column });
  const result = await project.runtime.operations.deliverTask({ task: task.identifier, column, delivery });
  const now = findTask(project.runtime.board, task.identifier);
  if (result.moved && delivery === "land" && now) announceLanding(now);
  return report(call, project, task, result);
}

export async function moveAnyway(call: Call): Promise<MoveResult> {
  const { project, task } = await call.task();
  if (!task.error?.blocked) throw new Refusal(`No gate is holding ${task.identifier} back.`, "conflict");
  return move(call, project, task, { column: task.error.blocked, override: true });
}

export async function explainMove(call: Call): Promise<string[]> {
  const { project, task } = await call.task();
  const column = await call.field("column", () => askForColumn(task, project));
  const steps = await operate(project, "explainMove", { task: task.identifier, column });
  if (call.interactive) {
    const name = project.runtime.config.workflow.columns.find(({ id }) => id === column)?.name ?? column;
    const detail = steps.map((step, index) => `${index + 1}. ${step}`).join("\n");
    void vscode.window.showInformationMessage(`If ${task.identifier} moves to ${name}`, { modal: true, detail });
  }
  return steps;
}

async function move(call: Call, project: Project, task: Task, fields: object): Promise<MoveResult> {
  return report(call, project, task, await operate(project, "moveTask", { ...fields, task: task.identifier }));
}

function report(call: Call, { runtime }: Project, { identifier }: Task, result: MoveResult): MoveResult {
  // A failed gate has a notice of its own, with buttons, and the board itself says why a dropped card went back.
  const isNoticed = call.argument.dropped || findTask(runtime.board, identifier)?.error?.message === result.reason;
  if (call.interactive && result.reason && !isNoticed) notify("warning", result.reason);
  return result;
}

function askForColumn(task: Task, { runtime }: Project): Promise<string | undefined> {
  const { columns } = runtime.config.workflow;
  const index = columns.findIndex(({ id }) => id === task.column);
  // The next column comes first, so that Enter moves a card along.
  const others = index < 0 ? columns : [...columns.slice(index + 1), ...columns.slice(0, index)];
  return pick(
    `Move ${task.identifier} to which column?`,
    others.map(({ id, name, role, icon }) => ({ label: name, description: role, icon: icon ?? "blank", value: id })),
  );
}
