import type { ProjectNeeds, Proposal } from "../../model/project";
import type { Settings } from "../../model/settings";

/** One of the project's scripts, with the variables that its source adds. */
export interface ProjectScript {
  /** Ready for `runScript`. */
  command: string;
  env: Record<string, string>;
}

/** `outdated`: it was set up once, for another script or other lock files. `broken`: and doing it again has failed. */
export type SetUpState = "current" | "missing" | "outdated" | "broken";

/** A worktree that belongs to no task. */
export interface TrialWorktree {
  path: string;
  cwd: string;
  branch: string;
  base: string;
  /** The files that a commit here would take in. */
  strayFiles(): Promise<string[]>;
  /** Removes it, or keeps it as the spare if it is fit for that. */
  release(): Promise<void>;
}

/** What a worktree has and its commit lacks. Paths are from its top. */
export interface Extras {
  /** What a fresh worktree would lack too, once it is set up. An empty folder ends with a slash. */
  files: string[];
  /** What takes the place of a set-up: packages where none is in force, and what the user's hooks made. */
  standIns: string[];
}

/** A worktree with exactly the files that a task would commit, and those that every new worktree is given. */
export interface FreshCopy {
  path: string;
  cwd: string;
  bringIn(standIns: string[], signal: AbortSignal): Promise<void>;
  /** Removes it. */
  release(): Promise<void>;
}

/** What the runtime needs to know about the repository's own set-up. Each `path` is that of a worktree. */
export interface ProjectPort {
  detect(settings: Settings): Promise<Proposal>;
  /** The script in force, read afresh. Rejects if it is another tool's, and that tool's file cannot be read. */
  script(name: "setup" | "run" | "teardown", settings: Settings): Promise<ProjectScript | undefined>;
  filesToCopy(settings: Settings): Promise<string[]>;
  /** The rules for `jidoka.agent.allow` that let an agent work on this project. */
  permissions(needs: ProjectNeeds): string[];
  /** The first of a row of ports that nothing listens on. The same `seed` gets the same row while that is free. */
  findPorts(seed: string, taken: number[]): Promise<number>;
  isFree(port: number): Promise<boolean>;

  isWorktree(path: string): Promise<boolean>;
  /** Brings in the ignored files that were added to `patterns` since the last time. A new worktree has them all. */
  copyFiles(path: string, patterns: string[], options: { isNew: boolean }): Promise<void>;
  setUpState(path: string, script: ProjectScript): Promise<SetUpState>;
  /** Has `run` carry out the script, and remembers what came of it. `run` resolves with whether it passed. */
  setUp(path: string, script: ProjectScript, run: () => Promise<boolean>): Promise<void>;
  /** After a teardown. */
  forgetSetUp(path: string): Promise<void>;
  /** Whether a script that failed in `cwd` missed packages, in a worktree where none were ever installed. */
  missesPackages(where: { path: string; cwd: string }, failure: { output: string; exitCode?: number }): boolean;

  /** Has `run` carry out one of the user's hooks, whose files then count as set-up. */
  prepare<Result>(path: string, run: () => Promise<Result>): Promise<Result>;
  findExtras(path: string, settings: Settings): Promise<Extras>;
  addFreshCopy(work: { path: string; tree: string }, settings: Settings): Promise<FreshCopy>;

  /** Makes the worktree that the next task will take, and sets it up if that is safe to do ahead of time. */
  keepSpare(settings: Settings, signal: AbortSignal): Promise<void>;
  addTrialWorktree(settings: Settings): Promise<TrialWorktree>;
}
