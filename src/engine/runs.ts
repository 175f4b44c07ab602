import { addUsage, type Usage } from "../model/agent";
import { limits } from "../model/limits";
import { Refusal } from "../model/refusal";
import type { Run, RunResult } from "../model/run";
import type { Task } from "../model/task";
import { lifecycleGateSchema } from "../model/workflow";
import { sentence, shorten } from "./history";
import { enforceBudget } from "./sessions/budget";
import type { Step } from "./step";

export type RunLabel = Pick<Run, "label" | "kind" | "source" | "hook" | "tree" | "reported">;
export type RunAccount = Pick<Run, "kind" | "source" | "label" | "summary" | "outcome" | "hook">;
export type FinishedRun = RunLabel & RunResult & { id: string };

/** The source of the runs of a worktree's set-up and teardown. */
export const setUpSource = "worktree";

export function runStarted(step: Step, { task, id, ...label }: RunLabel & { task: string; id: string }): void {
  addRun(step, step.task(task), { ...label, id, outcome: "running", startedAt: step.world.now });
}

export function runFinished(step: Step, { task, id, ...result }: RunResult & { task: string; id: string }): void {
  const run = step.find(task)?.runs.find((candidate) => candidate.id === id);
  if (run?.outcome !== "running") return;
  Object.assign(run, result, { durationMs: step.world.now - run.startedAt });
  if (run.summary) run.summary = shorten(run.summary, 1000);
}

export function addRun(step: Step, task: Task, run: Run): void {
  task.runs.push(run);
  if (task.runs.length <= limits.keptRuns) return;
  const oldest = task.runs.findIndex(({ id, outcome }) => outcome !== "running" && id !== task.error?.run);
  if (oldest < 0) return;
  step.emit({ type: "discard", runs: task.runs.splice(oldest, 1).map(({ id }) => id), attachments: [] });
}

export function runOf(task: Task, id: string): Run {
  const run = task.runs.find((candidate) => candidate.id === id);
  if (!run) throw new Refusal(`${task.identifier} has no run "${id}".`, "missing");
  return run;
}

export function succeeded({ outcome }: Pick<Run, "outcome">): boolean {
  return outcome === "passed" || outcome === "skipped";
}

/** "the after_doing gate `npm test` exited with 1." */
export function describeRun(run: RunAccount): string {
  const name = { gate: gateName(run.source, run.label), hook: `hook \`${run.label}\``, stage: run.label };
  const account = sentence(`the ${name[run.kind]} ${run.summary ?? run.outcome}`);
  const limit = run.outcome === "timedOut" && limitOf(run);
  return limit ? `${account} To give it longer, ${limit}.` : account;
}

/** How a run's time limit is raised, if a person can. */
function limitOf(run: RunAccount): string | undefined {
  if (!run.hook || run.source === setUpSource) return undefined;
  if (run.hook.type !== "script" || !isLifecycleGate(run)) return "set its `timeout` in seconds";
  const setting = `raise ${run.source} in jidoka.gateTimeouts`;
  return run.label.startsWith(".stride.md") ? setting : `${setting}, or its own \`timeout\` if it has one`;
}

export function isLifecycleGate({ kind, source }: Pick<Run, "kind" | "source">): boolean {
  return kind === "gate" && lifecycleGateSchema.safeParse(source).success;
}

/** A column's gate is known by its label alone. */
export function gateName(source: string, label: string): string {
  return `${isLifecycleGate({ kind: "gate", source }) ? `${source} ` : ""}gate \`${label}\``;
}

export function used(step: Step, event: { task: string; usage?: Usage; unguarded?: boolean }): void {
  const task = step.find(event.task);
  if (!task) return;
  if (event.unguarded) task.unguarded = true;
  if (!event.usage) return;
  task.usage = addUsage(task.usage, event.usage);
  enforceBudget(step, task);
}
