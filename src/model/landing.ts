import type { Strategy } from "./changes";

export interface Workplace {
  /** The task's worktree. */
  path: string;
  base: string;
  /** For the commit of what is uncommitted there. */
  message: string;
  signal?: AbortSignal;
  /** How long each git hook may run. Ten minutes by default. */
  hookLimitMs?: number;
}

export interface LandingOrder<Failure> extends Workplace {
  strategy: Strategy;
  /** Called before each try touches the worktree. It throws to call the landing off. */
  beforeTry(): Promise<void>;
  /** The same, just before the base moves. `tree` is the task's own, as it was committed. */
  beforeAdvance(tree: string): Promise<void>;
  /** True also if there are no gates. */
  hasPassed(tree: string): boolean;
  /** Runs the gates in the worktree, which holds exactly `tree`. Resolves with nothing if they pass. */
  check(tree: string): Promise<Failure | undefined>;
  /**
   * Called with the reason when the landing starts to wait for the user to finish a merge, a rebase or the like on the
   * base. Without it nobody would see why, so the landing is refused.
   */
  onWait?(reason: string): void | Promise<void>;
}

export type Landing<Failure> =
  /**
   * The base went `from` one commit `to` another, or to the same if it already held it all. `tree` is the task's own.
   */
  | { outcome: "landed"; from: string; to: string; tree: string }
  /** The worktree is left in the middle of a merge, in which these files conflict. */
  | { outcome: "conflict"; files: string[] }
  /** These files were committed with conflict markers in them. */
  | { outcome: "markers"; files: string[] }
  | { outcome: "failed"; failure: Failure };
