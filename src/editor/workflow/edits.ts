import * as z from "zod";
import type { Board } from "../../model/board";
import { type HookRef, hookLabel, hookRefSchema, hookSchema } from "../../model/hook";
import { nameSchema } from "../../model/input";
import { excerpt, Refusal } from "../../model/refusal";
import type { Settings } from "../../model/settings";
import {
  type ColumnSetting,
  columnSchema,
  findColumn,
  lifecycleGateSchema,
  roleSchema,
  transitionSchema,
} from "../../model/workflow";
import { columnIdFor } from "./column-id";

/** The settings that the workflow editor writes, with the preset's columns and transitions where they are unset. */
export type WrittenWorkflow = Pick<Settings, "columns" | "transitions" | "hooks" | "gates">;

export const workflowEditSchema = z.discriminatedUnion("action", [
  z.object({ action: z.literal("addColumn"), column: columnSchema.partial({ id: true }) }),
  z.object({
    action: z.literal("editColumn"),
    column: columnSchema,
    transitions: z.array(transitionSchema).optional(),
    hooks: z.record(z.string(), hookSchema).optional(),
    gates: z.partialRecord(lifecycleGateSchema, z.array(hookRefSchema)).optional(),
  }),
  /** Without `before` the column goes last. */
  z.object({ action: z.literal("moveColumn"), id: nameSchema, before: nameSchema.optional() }),
  z.object({ action: z.literal("deleteColumn"), id: nameSchema }),
]);
export type WorkflowEdit = z.infer<typeof workflowEditSchema>;

export function applyEdit(written: WrittenWorkflow, edit: WorkflowEdit, board: Board): WrittenWorkflow {
  const workflow = structuredClone(written);
  if (edit.action === "addColumn") addColumn(workflow, edit.column);
  else if (edit.action === "editColumn") editColumn(workflow, structuredClone(edit));
  else if (edit.action === "moveColumn") moveColumn(workflow, edit.id, edit.before);
  else deleteColumn(workflow, edit.id, board);
  return workflow;
}

/** It goes where its role belongs, so a new review column is not stranded behind Done. */
function addColumn({ columns }: WrittenWorkflow, fields: Omit<ColumnSetting, "id"> & { id?: string }): void {
  const taken = columns.map(({ id }) => id);
  const column = { id: columnIdFor(fields.name, taken), ...fields, name: freeName(columns, fields.name) };
  const rank = ({ role }: ColumnSetting): number => roleSchema.options.indexOf(role);
  columns.splice(columns.findLastIndex((other) => rank(other) <= rank(column)) + 1, 0, column);
}

function editColumn(workflow: WrittenWorkflow, edit: Extract<WorkflowEdit, { action: "editColumn" }>): void {
  const before = workflow.columns.map(({ id, name }) => ({ id, name }));
  const index = indexOf(workflow, edit.column.id);
  const column = { ...edit.column, name: edit.column.name.trim() };
  const isRenamed = column.name !== before[index]?.name;
  if (isRenamed) freeName(before.toSpliced(index, 1), column.name);

  workflow.columns[index] = column;
  workflow.transitions = edit.transitions ?? workflow.transitions;
  Object.assign(workflow.hooks, edit.hooks);
  Object.assign(workflow.gates, edit.gates);
  if (!isRenamed) return;

  // What pointed at the column by its old name follows it.
  const follow = (key: string): string => (findColumn(before, key)?.id === column.id ? column.id : key);
  for (const other of workflow.columns) other.planExitTarget &&= follow(other.planExitTarget);
  for (const transition of workflow.transitions) {
    Object.assign(transition, { from: follow(transition.from), to: follow(transition.to) });
  }
  for (const hook of moveHooks(workflow)) hook.target &&= follow(hook.target);
}

function moveColumn(workflow: WrittenWorkflow, id: string, before: string | undefined): void {
  if (id === before) return;
  const moved = workflow.columns.splice(indexOf(workflow, id), 1);
  workflow.columns.splice(before === undefined ? workflow.columns.length : indexOf(workflow, before), 0, ...moved);
}

function deleteColumn(workflow: WrittenWorkflow, id: string, board: Board): void {
  const before = [...workflow.columns];
  const isIt = (key: string | undefined): boolean => key !== undefined && findColumn(before, key)?.id === id;
  const [column] = workflow.columns.splice(indexOf(workflow, id), 1);
  const refuse = (why: string): never => {
    throw new Refusal(`${column?.name} cannot be deleted: ${why}.`, "conflict");
  };
  if (board.tasks.some((task) => task.column === id)) refuse("it holds cards. Move them out first");
  if (workflow.columns.length === 0) refuse("a board needs at least one column");

  const itsTransitions = workflow.transitions.filter(({ from, to }) => isIt(from) || isIt(to));
  const refs = [column?.hooks, column?.gates, ...itsTransitions.map(({ hooks }) => hooks)].flat();
  for (const hook of refs.map((ref) => (typeof ref === "string" ? workflow.hooks[ref] : ref))) {
    if (hook?.removable === false) refuse(`its hook "${hookLabel(hook)}" is locked`);
  }
  workflow.transitions = workflow.transitions.filter((transition) => !itsTransitions.includes(transition));
  if (moveHooks(workflow).some(({ target }) => isIt(target))) refuse("a move-task hook sends cards to it");
  for (const other of workflow.columns) if (isIt(other.planExitTarget)) delete other.planExitTarget;
}

function indexOf({ columns }: WrittenWorkflow, id: string): number {
  const index = columns.findIndex((column) => column.id === id);
  if (index < 0) throw new Refusal(`There is no column "${excerpt(id)}".`, "missing");
  return index;
}

/** Commands and settings find a column by its name, so no two may share one. */
function freeName(others: Pick<ColumnSetting, "name">[], written: string): string {
  const name = written.trim();
  if (!name) throw new Refusal("A column needs a name.");
  const twin = others.find((other) => other.name.toLowerCase() === name.toLowerCase());
  if (twin) throw new Refusal(`There is already a column called ${twin.name}.`, "conflict");
  return name;
}

function moveHooks({ columns, transitions, hooks, gates }: WrittenWorkflow): { target?: string }[] {
  const lists: (HookRef[] | undefined)[] = [
    ...columns.flatMap((column) => [column.hooks, column.gates]),
    ...transitions.map((transition) => transition.hooks),
    ...Object.values(gates),
    Object.values(hooks),
  ];
  return lists.flat().filter((ref) => typeof ref === "object" && ref.type === "move-task");
}
