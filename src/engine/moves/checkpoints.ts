import type { Delivery } from "../../model/changes";
import type { Hook } from "../../model/hook";
import type { Task } from "../../model/task";
import { type Column, findColumn, isActive, type LifecycleGate, type Role, type Workflow } from "../../model/workflow";
import type { World } from "../step";

/** The gates of one lifecycle boundary, or of one column. */
export type Checkpoint =
  /** With `stride`, that section of `.stride.md` runs before the hooks. */
  | { kind: "lifecycle"; source: LifecycleGate; stride: boolean; hooks: Hook[] }
  | { kind: "column"; source: string; hooks: Hook[] }
  /** Looks for protected files in the change of an agent that no guard could stop. */
  | { kind: "protection"; source: "guards" };

const ranks: Record<Role, number> = { backlog: 0, ready: 0, doing: 1, review: 2, done: 3 };

/** The gates on the way out of each rank. */
const boundaries: LifecycleGate[][] = [["before_doing"], ["after_doing", "before_review"], ["after_review"]];

/** A card that is not in a column yet, or whose column has vanished, is no further on than is certain, and skips no gate. */
export function roleOf(workflow: Workflow, task: Task): Role {
  if (task.entering) return "backlog";
  const role = workflow.columns.find(({ id }) => id === task.column)?.role;
  if (role) return role;
  if (task.archived) return "done";
  return task.startedAt === undefined ? "backlog" : "doing";
}

/** A task that was closed without being started has passed no gate, so its way into the work starts from the front. */
function rankOf(workflow: Workflow, task: Task, target: Column): number {
  return task.startedAt === undefined && isActive(target.role) ? 0 : ranks[roleOf(workflow, task)];
}

export function isForward(workflow: Workflow, task: Task, target: Column): boolean {
  if (task.entering) return true;
  const climb = ranks[target.role] - rankOf(workflow, task, target);
  return climb === 0 ? indexOf(workflow, target.id) > indexOf(workflow, task.column) : climb > 0;
}

export function checkpointsOf(workflow: Workflow, task: Task, target: Column, viaEach = false): Checkpoint[] {
  if (!isForward(workflow, task, target)) return [];
  const checkpoints: Checkpoint[] = [];
  if (task.unguarded && task.worktree && ranks[target.role] > ranks.doing) {
    checkpoints.push({ kind: "protection", source: "guards" });
  }
  if (viaEach) checkpoints.push(...passedOver(workflow, task, target).flatMap(columnCheckpoint));
  const neverStarted = target.role === "done" && task.startedAt === undefined;
  if (!task.humanTask && task.type !== "goal" && !neverStarted) {
    for (const gate of boundaries.slice(rankOf(workflow, task, target), ranks[target.role]).flat()) {
      checkpoints.push(lifecycleCheckpoint(workflow, gate, !task.claim?.external));
    }
  }
  if (target.role === "done" && task.afterGoal && task.afterGoal !== "passed") {
    checkpoints.push(lifecycleCheckpoint(workflow, "after_goal"));
  }
  return [...checkpoints, ...columnCheckpoint(target)];
}

/** The way of work that is delivered goes past no column's gates, and a landing is its last unless the workflow has one. */
export function deliveryCheckpoints(workflow: Workflow, task: Task, target: Column, delivery: Delivery): Checkpoint[] {
  const rankAt = (checkpoint: Checkpoint): number => {
    if (checkpoint.kind === "protection") return -1;
    if (checkpoint.kind === "lifecycle")
      return boundaries.findIndex((gates) => gates.includes(checkpoint.source)) + 0.5;
    return ranks[findColumn(workflow.columns, checkpoint.source)?.role ?? "done"];
  };
  const onTheWay = columnsBetween(workflow, task, target).filter(({ role }) => isActive(role));
  const checkpoints = [...onTheWay.flatMap(columnCheckpoint), ...checkpointsOf(workflow, task, target)].sort(
    (a, b) => rankAt(a) - rankAt(b),
  );
  const lands = checkpoints.some((checkpoint) => "hooks" in checkpoint && checkpoint.hooks.some(alwaysLands));
  if (delivery !== "land" || lands) return checkpoints;
  return [...checkpoints, { kind: "column", source: target.id, hooks: [{ type: "land" }] }];
}

export function alwaysLands({ type, when, executeOnce }: Hook): boolean {
  return type === "land" && when !== "no-session" && !executeOnce;
}

/** A move whose checkpoints are all empty is made at once, without a job and a second save. */
export function mayHaveGates(checkpoint: Checkpoint, world: World): boolean {
  if (checkpoint.kind !== "lifecycle" || checkpoint.hooks.length > 0) return true;
  return checkpoint.stride && !world.lacksStrideFile;
}

/** The rest of the columns of the card's role, up to the target. */
function passedOver(workflow: Workflow, task: Task, target: Column): Column[] {
  return columnsBetween(workflow, task, target).filter(({ role }) => role === roleOf(workflow, task));
}

function columnsBetween(workflow: Workflow, task: Task, target: Column): Column[] {
  return workflow.columns.slice(indexOf(workflow, task.column) + 1, indexOf(workflow, target.id));
}

function indexOf({ columns }: Workflow, column: string): number {
  return columns.findIndex(({ id }) => id === column);
}

function columnCheckpoint({ id, gates }: Column): Checkpoint[] {
  return gates.length > 0 ? [{ kind: "column", source: id, hooks: gates }] : [];
}

export function lifecycleCheckpoint(
  workflow: Workflow,
  gate: LifecycleGate,
  stride = true,
): Checkpoint & { kind: "lifecycle" } {
  return { kind: "lifecycle", source: gate, stride, hooks: workflow.gates[gate] };
}
