import type { Run } from "../model/run";
import type { Task } from "../model/task";
import { forgetLanding } from "./changes";
import { completionJob, rewindCompletion } from "./claims/checks";
import { fail, note, sentence } from "./history";
import { cancelArrival, digestOf, hooksOnArrival } from "./moves/arrival";
import { describeRun } from "./runs";
import { ownerOf, processLost } from "./sessions/signals";
import type { Step } from "./step";
import { armGoal, goalJob } from "./tasks/goals";

/** The window that ran the board is gone, and its jobs with it. No run is repeated unless a person asks. */
export function recoverWork(step: Step): void {
  for (const task of step.board.tasks.filter(wasUnderWay)) recoverTask(step, step.edit(task));
}

function wasUnderWay(task: Task): boolean {
  const { checking, arriving, landing, discarding, slot, afterGoal, completion, archived, runs } = task;
  const hadJob = checking || arriving || landing || discarding || afterGoal === "board" || runs.some(isRunning);
  return Boolean(hadJob || slot || (completion && !archived));
}

function isRunning({ outcome }: Run): boolean {
  return outcome === "running";
}

function recoverTask(step: Step, task: Task): void {
  const { identifier, checking, arriving } = task;
  if (task.slot) task.slot.runs = [];
  rewindCompletion(task);
  forgetLanding(step, task);

  const running = task.runs.filter(isRunning);
  const wait = running.findLast((run) => canGoOn(step, task, run));
  const cut = running.findLast((run) => run !== wait);
  if (cut || checking) {
    for (const run of running) Object.assign(run, { outcome: "interrupted", summary: "was interrupted" });
  }

  if (task.discarding) {
    step.emit({ type: "abandon", task: identifier });
  } else if (cut || checking) {
    delete task.checking;
    cancelArrival(step, task);
    if (task.afterGoal === "board") task.afterGoal = "failed";
    const what = cut ? describeRun(cut) : "its move was interrupted.";
    const message = `${identifier} stopped when the editor closed: ${what}`;
    fail(step, task, { message, run: cut?.id, blocked: checking?.to });
  } else if (arriving) {
    step.emit({ type: "arrive", job: arriving.id, task: identifier, resumed: wait?.id });
  } else if (task.afterGoal === "board") {
    armGoal(step, task, "board");
  }
}

/** `execute-ai` only waits for an agent that the keeper holds, so it is taken up again if the settings still list it. */
function canGoOn(step: Step, task: Task, { hook }: Run): boolean {
  const column = step.columnOf(task);
  if (!column || !task.arriving?.started || hook?.type !== "execute-ai") return false;
  const listed = hooksOnArrival(step.workflow, task.cameFrom, column)[task.arriving.next];
  return listed !== undefined && digestOf(listed) === digestOf(hook);
}

/** Compares the processes that the board had when it was opened with those that the keeper holds. */
export function recoverSessions(step: Step, { expected, alive }: { expected: string[]; alive: string[] }): void {
  for (const process of expected) {
    const task = ownerOf(step, process);
    const session = task?.session;
    if (!task || !session?.process) continue;
    const { pid, stopping } = session.process;
    if (alive.includes(process)) {
      const { answered } = session;
      if (stopping) step.emit({ type: "stop", task: task.identifier, process });
      else if (answered) step.emit({ type: "answer", process, ...answered, answer: { ...answered.answer } });
    } else if (pid === undefined && !stopping) {
      delete session.process;
      // Starting it would run an interrupted set-up command again.
      const wasCut = task.runs.some(({ id, outcome }) => id === task.error?.run && outcome === "interrupted");
      session.state = wasCut ? "suspended" : "queued";
      note(step, task, "board", "The editor closed before the agent had started.");
    } else {
      processLost(step, { process });
    }
  }
}

/** A job broke off with an error that no rule expects. The card must not stay marked as busy. */
export function jobFailed(step: Step, event: { task: string; job?: string; run?: string; reason: string }): void {
  const task = step.find(event.task);
  if (!task) return;
  const blocked = task.checking?.id === event.job ? task.checking?.to : undefined;
  if (blocked) delete task.checking;
  if (task.arriving?.id === event.job) delete task.arriving;
  if (event.job === completionJob(task)) rewindCompletion(task);
  if (event.job === goalJob(task) && task.afterGoal === "board") task.afterGoal = "failed";
  fail(step, task, { message: `${task.identifier} stopped: ${sentence(event.reason)}`, run: event.run, blocked });
}
