import type { AgentChoice, Usage } from "../model/agent";
import type { Serving } from "../model/app";
import type { Board } from "../model/board";
import type { Changes, Snapshot, Worktree } from "../model/changes";
import type { Sound } from "../model/hook";
import type { Landing, LandingOrder } from "../model/landing";
import type { Message } from "../model/session";
import type { Settings } from "../model/settings";
import type { Answer, Signal } from "../model/signal";
import type { Task } from "../model/task";
import type { Column } from "../model/workflow";
import type { ProjectPort } from "./project/port";

export interface StoreState {
  board: Board;
  /** False while another window owns the board, or its file is from a newer release. */
  owned: boolean;
  /** What the person should know: why it is read-only, or that it was restored from its copy. */
  notice?: string;
}

export interface BoardStore {
  /** Creates no file in a folder that has no board. */
  open(): Promise<StoreState>;
  /** Resolves once the board is durably on disk. If the file has been edited, it tells `onChange` and then rejects. */
  save(board: Board): Promise<void>;
  takeOver(): Promise<StoreState>;
  /** The file was edited by hand or by its owner, or the ownership changed. Never called for this store's own saves. */
  onChange(listener: (state: StoreState) => void): void;
  close(): Promise<void>;
}

export interface SlotClaims {
  /** A slot outlives this window for as long as the process `pid` does. */
  held: { task: string; pid?: number }[];
  waiting: { task: string; since: number }[];
}

/** The session limit that all of the user's windows share. One instance speaks for one board. */
export interface Slots {
  /** Replaces this board's claims. Resolves with the waiting tasks that now hold a slot, longest wait first. */
  claim(claims: SlotClaims, limit: number): Promise<string[]>;
  /** How many slots other boards hold or wait for. */
  takenElsewhere(): Promise<number>;
  /** While this board has tasks waiting: a slot may have come free. */
  onChange(listener: () => void): void;
  /** How many slots this board may keep, if the tasks that wait on others are to start. Infinity once none waits. */
  onShare(listener: (share: number) => void): void;
  close(): Promise<void>;
}

export interface Worktrees {
  /** A hint that `ensure` is about to be asked for a new worktree. It only reads. */
  expect(settings: Settings): void;
  /** The task's worktree: the one it has, one recreated from its branch, or a new one with its dependencies' work. */
  ensure(task: Task, dependencies: Task[], settings: Settings): Promise<Worktree & { path: string; cwd: string }>;
  /** Resolves with the ref that unlanded work was saved under, if there was any. */
  remove(task: Task, options: { deleteBranch: boolean }, settings: Settings): Promise<string | undefined>;
  changes(worktree: Worktree): Promise<Changes & { paths: string[] }>;
  /** The same changes as a unified diff, cut to about `maxLength` characters. */
  diff(worktree: Worktree, maxLength: number): Promise<string>;
  /** The files in which work differs from what a person saw of it, apart from what its base has brought in since. */
  unseenFiles(seen: Partial<Snapshot>, now: Snapshot): Promise<string[]>;
  /** The ignored files that somebody has written in a worktree: no packages, build output or unchanged copies. */
  ignoredFiles(path: string): Promise<string[]>;
  /** Landings on one base take turns. */
  land<Failure>(order: LandingOrder<Failure>): Promise<Landing<Failure>>;
  /** Puts each checkout whose fast-forward was cut short back to before it. */
  repairCheckouts(): Promise<void>;
}

/** What an agent process needs, whether it has a terminal or not. */
export interface AgentRun {
  choice: AgentChoice;
  cwd: string;
  /** Absent for a run that belongs to no task. */
  task?: Task;
  column?: Column;
  settings: Settings;
  env: Record<string, string>;
  /** Folders outside `cwd` that the agent may read, such as the one with the task's attachments. */
  readable: string[];
}

export interface Launch extends AgentRun {
  process: string;
  task: Task;
  /** Exactly one of the two is set. A conversation that turns out to be gone is reported as an exit with a reason. */
  prompt?: string;
  conversation?: string;
  /** The board's own tools, for CLIs that speak MCP. */
  mcp?: McpAccess;
}

export interface McpAccess {
  url: string;
  token: string;
}

export interface HeadlessRun extends AgentRun {
  /** With `choice.mode` at `plan` the run is read-only: its write tools are disallowed, and it answers in text. */
  prompt: string;
  signal: AbortSignal;
  onOutput(text: string): void;
  /** Called before a run that had started rejects, with what an answer would have told besides its text. */
  onFailure?(account: { usage?: Usage; unguarded?: boolean }): Promise<void>;
}

export interface AppLaunch {
  process: string;
  command: string;
  cwd: string;
  /** `PORT` is where it is asked to listen. */
  env: Record<string, string>;
  variables: Record<string, string>;
  shell: Settings["scriptShell"];
  /** The file for its output. */
  log: string;
  detachedMinutes: number;
}

export interface Agents {
  /** The id that an agent's other names stand for. */
  idOf(name: string): string;
  /**
   * Attaches to this board's keeper if one is running, and starts none. Resolves with the processes that it holds, once
   * the signals that it kept have been handled. A signal is acknowledged when `onSignal` resolves; signals are numbered
   * from 1 for each process, and `onSignal` is called in that order without waiting for the previous call.
   * If the keeper dies, each of its processes gets an `exited` signal numbered `Infinity`.
   */
  connect(onSignal: (process: string, number: number, signal: Signal | Serving) => Promise<void>): Promise<string[]>;
  /** A launch is coming, so the keeper can start while the worktree is made. */
  expect(): void;
  /** Rejects, with a sentence for the card, if the process could not be started. */
  launch(launch: Launch): Promise<void>;
  /** The keeper holds an app as it holds an agent. Its signals are `launched`, `serving` and `exited`. */
  launchApp(app: AppLaunch): Promise<void>;
  /** Ends the process and all that it started. Resolves when they are gone, also if they already were. */
  stop(process: string): Promise<void>;
  /** Replaces what waits to be typed. Each message id is delivered at most once, in order, when the agent can take it. */
  setOutbox(process: string, messages: Message[]): Promise<void>;
  /** The card is now in this column, whose agent hooks and validation apply from here on. */
  setColumn(process: string, column: string): Promise<void>;
  /** Replaces the rules for the tool calls that need no permission. A request that they cover is answered. */
  setAllowed(process: string, rules: string[]): Promise<void>;
  /** Does nothing if the request is no longer open. */
  answer(process: string, request: string, answer: Answer): Promise<void>;
  /** Resolves with the agent's last message; rejects with the cause if the run failed or was aborted. */
  runHeadless(run: HeadlessRun): Promise<{ text: string; usage?: Usage; unguarded?: boolean }>;
  /** Lets go of the keeper, which keeps the agents running. `connect` may be called again. */
  disconnect(): Promise<void>;
}

/** What the runtime needs from the editor around it. */
export interface Host {
  /** The workspace folder. The board's files are in its `.jidoka`. */
  folder: string;
  name: string;
  isTrusted(): boolean;
  /** Writes a setting of this folder, such as `agent.allow`, or one entry, such as `gates.after_doing`. It resolves once the runtime has it. */
  updateSetting(key: string, value: unknown): Promise<void>;
  playSound(sound: Sound): Promise<void>;
  /** Starts the board's MCP server if it is off, and makes a token that can complete only this task. */
  mcpAccess(task: string): Promise<McpAccess | undefined>;
  log(line: string): void;
}

export interface Ports {
  store: BoardStore;
  slots: Slots;
  worktrees: Worktrees;
  project: ProjectPort;
  agents: Agents;
  host: Host;
}
