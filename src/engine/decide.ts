import type { Board } from "../model/board";
import { settleApp } from "./app";
import { settleChanges } from "./changes";
import { flyAutopilot } from "./claims/autopilot";
import { settleClaim } from "./claims/claim";
import { settleCompletion } from "./claims/completion";
import type { Effect } from "./effects";
import { settlePlan } from "./sessions/plan";
import { settleSession } from "./sessions/queue";
import { yieldSlots } from "./sessions/yield";
import { type Rule, Step, type World } from "./step";
import { settleGoals } from "./tasks/goals";

export interface Decision<Result> {
  board: Board;
  effects: Effect[];
  result: Result;
}

/** The engine's one entry: (board, event) to (board, effects). If the rule throws, nothing has changed. */
export function decide<Event, Result>(
  board: Board,
  rule: Rule<Event, Result>,
  event: Event,
  world: World,
): Decision<Result> {
  const step = new Step(board, world);
  const result = rule(step, event);
  if (world.trusted) settle(step);
  settleGoals(step);
  return { board: step.finish(), effects: step.effects, result };
}

/** Whatever follows from the board as it now stands, so that no rule has to remember it. */
function settle(step: Step): void {
  for (const task of step.touched) {
    settleClaim(step, task);
    settlePlan(task);
    settleCompletion(step, task);
    settleChanges(step, task);
    settleApp(step, task);
  }
  for (const task of step.touched) settleSession(step, task);
  flyAutopilot(step);
  yieldSlots(step);
}
