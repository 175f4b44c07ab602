import type { Board } from "../model/board";
import type { BriefPatch, Draft } from "../model/brief";
import type { Config } from "../model/config";
import type { Notice } from "../model/notice";
import type { Operations } from "../model/operations";
import type { Trial } from "../model/project";
import type { CompletionReport, ReportedGate, Worker } from "../model/review";
import type { Task } from "../model/task";

export type Unsubscribe = () => void;

export interface BoardStatus {
  /** False while another window owns the board. */
  owned: boolean;
  /** Why the board is read-only, or cannot be saved. */
  problem?: string;
}

/** One board at work, as the editor and the API see it. */
export interface Runtime {
  /** Immutable. A task that did not change keeps its identity, so a change is found by comparing references. */
  readonly board: Board;
  readonly config: Config;
  readonly status: BoardStatus;
  /** How far `setUpProject` has come. */
  readonly trial: Trial | undefined;
  /** What a person does. */
  readonly operations: Operations;
  /** What an agent does, through the HTTP API or MCP. */
  readonly agentOperations: AgentOperations;
  /** The board, the config, the status or the trial changed. */
  onChange(listener: () => void): Unsubscribe;
  onNotice(listener: (notice: Notice) => void): Unsubscribe;
  onRunOutput(listener: (output: { task: string; run: string; text: string }) => void): Unsubscribe;
  /** Also call it when the workspace becomes trusted. */
  configure(config: Config): void;
  takeOver(): Promise<void>;
  /** Leaves the agents running. */
  close(): Promise<void>;
}

/** These reject with a `Refusal`. None of them can give a verdict, clear Needs Review or override a gate. */
export interface AgentOperations {
  /** All or nothing. Resolves with the tasks of the drafts themselves; `childrenOf` finds the rest. */
  create(drafts: Draft[]): Promise<Task[]>;
  edit(task: string, patch: BriefPatch): Promise<Task>;
  /** The task that `claim` would take. */
  next(capabilities: string[]): Task | undefined;
  claim(claim: Worker & { task?: string; capabilities: string[]; reported: ReportedGate[] }): Promise<Task>;
  /** Renews an outside claim on the task, if it has one. */
  renew(task: string): Promise<void>;
  unclaim(task: string, reason?: string): Promise<Task>;
  /** For an agent that the board started. Resolves at once; the checks run when its turn has ended. */
  requestCompletion(task: string, report: CompletionReport): Promise<void>;
  /** For an outside agent. Resolves with the task in a review column, or done. */
  complete(
    task: string,
    report: CompletionReport & { timeSpentMinutes?: number; filesChanged?: string[]; reported: ReportedGate[] },
  ): Promise<Task>;
  /** Carries out the verdict that a person gave on an outside agent's task. */
  markReviewed(task: string, reported: ReportedGate[]): Promise<Task>;
  markDone(task: string): Promise<Task>;
  /** For a goal whose `afterGoal` is set. */
  reportAfterGoal(goal: string, reported: ReportedGate): Promise<Task>;
}
