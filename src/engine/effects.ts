import type { Notice } from "../model/notice";
import type { Answer } from "../model/signal";
import type { ChangeEffect } from "./changes";
import type { Checkpoint } from "./moves/checkpoints";
import type { Move } from "./moves/move";

/** What the engine asks the runtime to do once the board is saved. A `job` is an id that `cancel` can name. */
export type Effect =
  /** Run a move's gates. */
  | { type: "check"; job: string; move: Move; checkpoints: Checkpoint[] }
  /** Run a move's hooks. `resumed` is the run of the first of them, if that is under way from before a reload. */
  | { type: "arrive"; job: string; task: string; resumed?: string }
  /** Review work that is said to be complete, and take it through its gates. */
  | { type: "complete"; job: string; task: string }
  /** Take accepted work from review to done. */
  | { type: "finish"; job: string; task: string }
  | { type: "afterGoal"; job: string; task: string }
  /** Go on with a deletion or a rejection that a reload cut short. */
  | { type: "abandon"; task: string }
  | { type: "cancel"; job: string }
  | { type: "launch"; task: string; process: string }
  | { type: "stop"; task: string; process: string }
  | { type: "startApp"; task: string; process: string }
  | { type: "stopApp"; task: string; process: string }
  | { type: "answer"; process: string; request: string; answer: Answer }
  /** Count the task's changes again. */
  | { type: "measure"; task: string }
  /** Delete the files of runs and attachments that the board no longer lists. */
  | { type: "discard"; runs: string[]; attachments: string[] }
  | { type: "notify"; notice: Notice }
  | ChangeEffect;

export type EffectOf<Type extends Effect["type"]> = Extract<Effect, { type: Type }>;
