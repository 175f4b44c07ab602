import { type Hook, isTransparent } from "../../model/hook";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Column, Workflow } from "../../model/workflow";
import { fail } from "../history";
import { describeRun, type FinishedRun, succeeded } from "../runs";
import { takesAgent, wantSession } from "../sessions/lifecycle";
import { queueTemplate } from "../sessions/messages";
import type { Rule, Step } from "../step";
import { stopRule } from "./commit";

/** Step 5 of a move: exact transitions, then those with a wildcard, then the column's own hooks. */
export function hooksOnArrival(workflow: Workflow, source: string | undefined, target: Column): Hook[] {
  const wildcards = ({ from, to }: Workflow["transitions"][number]): number => +(from === "*") + +(to === "*");
  const transitions = workflow.transitions
    .filter(({ from, to }) => (from === "*" || from === source) && (to === "*" || to === target.id))
    .sort((a, b) => wildcards(a) - wildcards(b));
  return [...transitions.flatMap(({ hooks }) => hooks), ...target.hooks];
}

/** `next` is the first of the hooks to run. */
export function beginArrival(step: Step, task: Task, next = 0): void {
  const column = step.columnOf(task);
  if (!column || !step.world.trusted || task.type === "goal") return;
  const hasHooks = hooksOnArrival(step.workflow, task.cameFrom, column).length > next;
  if (!hasHooks && !task.claim?.preparing && !task.validates) {
    callAgent(step, task, column, false);
    return;
  }
  task.arriving = { id: step.world.newId(), next };
  step.emit({ type: "arrive", job: task.arriving.id, task: task.identifier });
}

export function cancelArrival(step: Step, task: Task, except?: string): void {
  if (task.arriving && task.arriving.id !== except) step.emit({ type: "cancel", job: task.arriving.id });
  delete task.arriving;
}

export function isSuperseded(task: Task, arrival: string | undefined): boolean {
  return arrival !== undefined && task.arriving?.id !== arrival;
}

/** An arrival hears that it is cancelled only after the save, and what it asks for until then must not be done. */
export function during<Event extends { task: string }, Result>(
  arrival: string | undefined,
  rule: Rule<Event, Result>,
): Rule<Event, Result> {
  return (step, event) => {
    if (isSuperseded(step.task(event.task), arrival)) throw new Refusal("the card has been moved since", "conflict");
    return rule(step, event);
  };
}

/** Why a hook is passed over, as the rest of a sentence. `hadAgent` is as of the arrival, before any of its hooks. */
export function reasonToSkip(task: Task, hook: Hook, source: string, hadAgent: boolean): string | undefined {
  if (hook.when === "no-session" && hadAgent) return "was skipped: an agent is running";
  if (hook.executeOnce && task.executed.includes(onceKey(hook, source))) return "was skipped: it has already run";
  // A failed check is worth a look in the next column. With no work done, there is nothing to look at.
  const builtNothing = task.runs.some((run) => run.id === task.error?.run && run.hook?.type === "execute-ai");
  if (hook.type === "move-task" && !hook.transparent && builtNothing) return "was skipped: the agent did not finish";
  return undefined;
}

export function rememberRun(step: Step, { task, run }: { task: string; run: FinishedRun }): void {
  if (!run.hook?.executeOnce || run.outcome !== "passed") return;
  const executed = step.find(task)?.executed;
  const key = onceKey(run.hook, run.source);
  if (!executed?.includes(key)) executed?.push(key);
}

/** One of the arrival's hooks is over. A failure sets the error state, and Cancel also ends the arrival. */
export function hookEnded(step: Step, event: { task: string; job: string; run: FinishedRun }): void {
  const { run } = event;
  rememberRun(step, event);
  const task = step.find(event.task);
  if (task?.arriving?.id !== event.job) return;
  task.arriving.next++;
  if (succeeded(run) || (run.hook && isTransparent(run.hook))) return;
  if (run.outcome === "cancelled") delete task.arriving;
  // The agent's own failure, which made the hook fail, is the better account.
  if (task.error) task.error.run ??= run.id;
  else fail(step, task, { message: `${task.identifier} stopped: ${describeRun(run)}`, run: run.id });
}

export function arrived(step: Step, event: { task: string; job: string }): void {
  const task = step.find(event.task);
  if (task?.arriving?.id !== event.job) return;
  const { started = false } = task.arriving;
  delete task.arriving;
  const column = step.columnOf(task);
  if (column) callAgent(step, task, column, started);
}

/** Step 6 of a move. */
function callAgent(step: Step, task: Task, column: Column, started: boolean): void {
  if (task.error || !takesAgent(task) || (stopRule(column) && !started)) return;
  if (column.autoCommand?.trim()) queueTemplate(step, task, column.autoCommand, { auto: true });
  if (!started) wantSession(step, task);
}

/** A hook is known by what it does, so reordering hooks runs none of them again. The digest is 32-bit FNV-1a. */
export function digestOf(hook: Hook): string {
  let digest = 0x811c9dc5;
  for (const character of JSON.stringify(Object.entries(hook).sort())) {
    digest = Math.imul(digest ^ (character.codePointAt(0) ?? 0), 0x01000193);
  }
  return (digest >>> 0).toString(36);
}

function onceKey(hook: Hook, source: string): string {
  return `${source}:${digestOf(hook)}`;
}
