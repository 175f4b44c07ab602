import type { LandResult } from "../../model/operations";
import { Refusal } from "../../model/refusal";
import type { Run } from "../../model/run";
import type { Task } from "../../model/task";
import { lacksApproval } from "../claims/review";
import { note, sentence } from "../history";
import { addRun, runOf } from "../runs";
import type { Step } from "../step";
import { describeDiscarding } from "../tasks/remove";
import { wasChecked } from "./checked";

/** The run that Land makes when it is no column's hook. */
export const landingRun = { label: "land", kind: "hook", source: "landing", hook: { type: "land" } } as const;

/** Either refused at once, or waiting for the job that lands the work. */
export type LandingTicket = LandResult | { job: string };

/** Land, as a command. A second request joins the landing that is under way. */
export function requestLanding(step: Step, event: { task: string }): LandingTicket {
  const task = step.task(event.task);
  const objection = task.worktree && objectionToLanding(task);
  if (objection) return { landed: false, reason: didNotLand(task.identifier, sentence(objection)) };
  const isUnderWay = task.landing && task.landing !== "fixing";
  const joined = isUnderWay ? liveLandings(task).findLast(({ source }) => source === landingRun.source) : undefined;
  return { job: joined?.id ?? startLanding(step, task) };
}

/** The job is a run on the card from this step on, so whatever takes the work back can name it. Returns its id. */
export function startLanding(step: Step, task: Task): string {
  const job = step.world.newId();
  addRun(step, task, { ...landingRun, id: job, outcome: "running", startedAt: step.world.now });
  task.landing = "queued";
  step.emit({ type: "land", job, task: task.identifier });
  return job;
}

/** Why the task may not land now, whatever git would say. */
export function objectionToLanding(task: Task): string | undefined {
  if (task.discarding) return `it ${describeDiscarding(task)}`;
  if (lacksApproval(task)) return "it needs a person's review, and has not been approved";
  if (task.session?.state === "waiting") return "its agent is in the middle of a turn, waiting for an answer";
  return undefined;
}

/**
 * A landing asks before each of its steps, the last time just before the base moves, so that no verdict can fall between
 * a look at the board and the step.
 */
export function landingGoesOn(
  step: Step,
  event: { task: string; run: string; stage?: Task["landing"]; waitsFor?: string },
): void {
  const task = step.task(event.task);
  const run = runOf(task, event.run);
  const objection = run.calledOff ? "the work was taken back" : objectionToLanding(task);
  if (objection) throw new Refusal(objection, "conflict");
  if (event.stage) task.landing = event.stage;
  if (event.waitsFor) run.summary = event.waitsFor;
  else delete run.summary;
}

/** The work is taken back: whatever landing is under way, queued or with the agent, ends. */
export function callOffLanding(step: Step, task: Task): void {
  for (const run of liveLandings(task)) {
    run.calledOff = true;
    step.emit({ type: "cancel", job: run.id });
  }
  endLanding(task);
}

/** `moved` is absent if there was nothing left to land. */
export function landed(
  step: Step,
  event: { task: string; run?: string; moved?: { tree: string; from: string; to: string } },
): void {
  const task = step.task(event.task);
  endLanding(task);
  if (task.error && stoppedLanding(task, task.error)) delete task.error;
  if (event.moved) {
    const { tree, from, to } = event.moved;
    task.landed = { at: step.world.now, tree, commits: { from, to } };
    if (!wasChecked(task, tree)) task.landed.unchecked = true;
    const how = task.landed.unchecked ? ", with no check" : "";
    note(step, task, "board", `Landed on ${task.worktree?.base} as ${to.slice(0, 7)}${how}.`);
  } else if (task.landed && !task.landed.commits && task.pullRequest?.state !== "merged") {
    // The work reached the base in another way, or just before a crash.
    task.landed.unchecked = wasChecked(task, task.landed.tree) ? undefined : true;
  }
  if (event.run && task.landed?.unchecked) runOf(task, event.run).unchecked = true;
}

export function endLanding(task: Task): void {
  delete task.landing;
  delete task.mending;
  delete task.review?.awaitsFix;
}

/** Whether the error came from Land itself, so that Retry means landing again. */
export function stoppedLanding({ runs }: Task, error: NonNullable<Task["error"]>): boolean {
  return !error.blocked && runs.some(({ id, source }) => id === error.run && source === landingRun.source);
}

export function didNotLand(task: string, reason: string): string {
  return `${task} did not land: ${reason}`;
}

/** The task's landings that may still move the base: Land itself, and `land` hooks and gates. */
function liveLandings({ runs }: Task): Run[] {
  return runs.filter(({ outcome, hook, calledOff }) => outcome === "running" && hook?.type === "land" && !calledOff);
}
