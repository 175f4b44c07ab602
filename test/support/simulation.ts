import assert from "node:assert/strict";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Board, boardSchema, emptyBoard } from "../../src/model/board";
import type { Message } from "../../src/model/session";
import type { Signal } from "../../src/model/signal";
import type { Agents, Launch, Ports, SlotClaims } from "../../src/runtime/ports";

type Listener = Parameters<Agents["connect"]>[0];

interface Process {
  task: string;
  outbox: Message[];
  typed: Set<string>;
  count: number;
  isWorking: boolean;
  isPlanning: boolean;
  isHeld?: boolean;
}

/** The world around a runtime, in memory and under a test's control. It asserts what its real counterparts rely on. */
export class Simulation {
  disk = JSON.stringify(emptyBoard());
  diskIsFull = false;
  launchesFail = false;
  readonly alive = new Map<string, Process>();
  /** Each text that reached an agent, in order. */
  readonly received: { task: string; text: string }[] = [];
  /** Sounds and headless runs last until the test settles them. Only the runs can fail. */
  readonly playing: { settle(passes: boolean): void }[] = [];
  readonly faults: unknown[] = [];
  onSave: (before: Board, after: Board) => void = () => {};
  private readonly unacknowledged = new Set<[string, number, Signal]>();
  private listener: Listener | undefined;
  private saved = emptyBoard();

  constructor(private readonly folder: string) {}

  ports(): Ports {
    return {
      store: {
        open: async () => ({ board: boardSchema.parse(JSON.parse(this.disk)) as Board, owned: true }),
        save: (board) => this.save(board),
        takeOver: () => assert.fail("There is one window."),
        onChange() {},
        async close() {},
      },
      slots: {
        claim: async (claims, limit) => grant(claims, limit),
        takenElsewhere: async () => 0,
        onShare() {},
        onChange() {},
        async close() {},
      },
      worktrees: {
        expect() {},
        ensure: async ({ identifier }) => ({ branch: identifier, base: "main", path: this.folder, cwd: this.folder }),
        remove: async () => undefined,
        changes: async () => ({ tree: "tree", files: 0, added: 0, removed: 0, paths: [] }),
        diff: async () => "",
      },
      project: {
        script: async () => undefined,
        filesToCopy: async () => [],
        findPorts: async (_seed, taken) => Math.max(20_000, ...taken) + 10,
        copyFiles: async () => {},
        prepare: (_path, run) => run(),
        findExtras: async () => ({ files: [], standIns: [] }),
        missesPackages: () => false,
        keepSpare: async () => {},
      },
      agents: this.agents(),
      host: {
        folder: this.folder,
        name: "simulation",
        isTrusted: () => true,
        mcpAccess: async () => undefined,
        log: (line) => this.hears(line),
        playSound: () => new Promise((resolve) => this.playing.push({ settle: () => resolve() })),
      },
    };
  }

  /** Refusals and the faults of the ports are expected. A slip in the code is not. */
  hears(error: string) {
    if (/TypeError|RangeError|\[Immer\]/.test(error)) this.faults.push(error);
  }

  endTurn(id: string) {
    const process = this.alive.get(id);
    if (!process?.isWorking || process.isHeld) return;
    if (process.isPlanning) {
      Object.assign(process, { isPlanning: false, isHeld: true });
      this.say(id, { type: "planned", plan: "Steps", request: `plan ${id}` });
      return;
    }
    process.isWorking = false;
    this.say(id, { type: "turnEnded", outcome: "done" });
    this.type(id);
  }

  exit(id: string, code: number, stopped = false) {
    this.say(id, { type: "exited", code, stopped });
    this.alive.delete(id);
  }

  private async save(board: Board) {
    await nextTurn();
    if (this.diskIsFull) throw new Error("ENOSPC");
    this.check(() => this.onSave(this.saved, board));
    this.saved = board;
    this.disk = JSON.stringify(board);
  }

  private agents(): Agents {
    return {
      idOf: (name) => name,
      expect() {},
      connect: async (listener) => {
        this.listener = listener;
        await Promise.all([...this.unacknowledged].map((signal) => this.offer(signal)));
        return [...this.alive.keys()];
      },
      disconnect: async () => {
        this.listener = undefined;
      },
      launch: (launch) => this.launch(launch),
      stop: async (id) => {
        await nextTurn();
        this.exit(id, 143, true);
      },
      setOutbox: async (id, outbox) => {
        Object.assign(this.alive.get(id) ?? {}, { outbox });
        this.type(id);
      },
      answer: async (id) => void Object.assign(this.alive.get(id) ?? {}, { isHeld: false }),
      setColumn: async () => {},
      setAllowed: async () => {},
      runHeadless: ({ signal, prompt }) =>
        new Promise((resolve, reject) => {
          signal.throwIfAborted();
          signal.addEventListener("abort", () => reject(signal.reason));
          const settle = (passes: boolean) => {
            if (!passes && !prompt.startsWith("You are the reviewer")) return reject(new Error("it broke"));
            resolve({ text: JSON.stringify({ verdict: passes ? "approved" : "changes_requested" }) });
          };
          this.playing.push({ settle });
        }),
    };
  }

  private async launch({ process: id, task: { identifier: task }, prompt, choice }: Launch) {
    await nextTurn();
    if (this.launchesFail) throw new Error("the agent was not found");
    this.check(() =>
      assert.ok(![...this.alive.values()].some((other) => other.task === task), `${task} has two sessions`),
    );
    const isWorking = prompt !== undefined;
    this.alive.set(id, { task, outbox: [], typed: new Set(), count: 0, isWorking, isPlanning: choice.mode === "plan" });
    if (prompt) this.received.push({ task, text: prompt });
    this.say(id, { type: "launched", pid: 1 });
    this.say(id, { type: "conversation", id: `talk ${id}` });
    this.say(id, { type: isWorking ? "working" : "ready" });
  }

  private type(id: string) {
    const process = this.alive.get(id);
    const message = process?.outbox.find((waiting) => !process.typed.has(waiting.id));
    if (!process || !message || process.isWorking) return;
    process.typed.add(message.id);
    process.isWorking = true;
    this.received.push({ task: process.task, text: message.text });
    this.say(id, { type: "delivered", message: message.id });
  }

  private say(id: string, signal: Signal) {
    const process = this.alive.get(id);
    if (!process) return;
    const numbered: [string, number, Signal] = [id, ++process.count, signal];
    this.unacknowledged.add(numbered);
    void this.offer(numbered);
  }

  private async offer(signal: [string, number, Signal]) {
    await this.listener?.(...signal).then(
      () => this.unacknowledged.delete(signal),
      () => {},
    );
  }

  /** The runtime would take an assertion's error for a failure of the port, and cope with it. */
  private check(assertion: () => void) {
    try {
      assertion();
    } catch (error) {
      this.faults.push(error);
    }
  }
}

function grant({ held, waiting }: SlotClaims, limit: number): string[] {
  const inLine = waiting.toSorted((a, b) => a.since - b.since);
  return inLine.slice(0, Math.max(limit - held.length, 0)).map(({ task }) => task);
}
