import { setImmediate as nextTurn } from "node:timers/promises";
import { decide } from "../engine/decide";
import type { Effect } from "../engine/effects";
import type { Rule, World } from "../engine/step";
import { type Board, emptyBoard } from "../model/board";
import { messageOf, Refusal } from "../model/refusal";
import type { BoardStatus } from "./api";
import type { Emitter } from "./emitter";
import type { BoardStore, StoreState } from "./ports";

interface Entry {
  /** A fact has happened, so it waits for a disk that fails. A command is refused instead. */
  isFact: boolean;
  apply(board: Board): { board: Board; effects: Effect[]; resolve(): void };
  reject(error: unknown): void;
}

interface Wiring {
  store: BoardStore;
  changed: Emitter;
  world(): World;
  carryOut(effect: Effect): void;
}

/** How long the runtime waits before it tries a port again that has failed. */
export const retryMs = 1000;

/** The board, and the only way to change it: decide, save, publish, then carry out the effects. */
export class BoardState {
  board: Board = emptyBoard();
  status: BoardStatus = { owned: false };
  private entries: Entry[] = [];
  private draining?: Promise<void>;
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly wiring: Wiring) {}

  /** What someone asks for. It resolves once the result is on disk; if it rejects, nothing has changed. */
  command<Event, Result>(rule: Rule<Event, Result>, event: Event): Promise<Result> {
    return this.enqueue(rule, event, false);
  }

  /** What has happened. */
  record<Event, Result>(rule: Rule<Event, Result>, event: Event): Promise<Result> {
    return this.enqueue(rule, event, true);
  }

  /** Resolves with the condition's first value that is not undefined or false, and rejects if it throws. */
  until<Value>(condition: (board: Board) => Value | undefined | false, signal: AbortSignal): Promise<Value> {
    return new Promise((resolve, reject) => {
      const look = (): void => {
        try {
          signal.throwIfAborted();
          const value = condition(this.board);
          if (value === undefined || value === false) return;
          resolve(value);
        } catch (error) {
          reject(error);
        }
        unsubscribe();
        signal.removeEventListener("abort", look);
      };
      const unsubscribe = this.wiring.changed.on(look);
      signal.addEventListener("abort", look);
      look();
    });
  }

  /** Takes the board as the store found it, at once: nothing more may be decided on the one that it replaces. */
  load({ board, owned, notice }: StoreState): void {
    this.status = { owned, problem: owned ? undefined : notice };
    this.board = board;
    this.wiring.changed.emit();
    this.drainSoon();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.draining;
    clearTimeout(this.retry);
    for (const { reject } of this.entries.splice(0)) reject(this.refusal());
  }

  private enqueue<Event, Result>(rule: Rule<Event, Result>, event: Event, isFact: boolean): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.closed || !this.status.owned) throw this.refusal();
      const apply: Entry["apply"] = (board) => {
        const decision = decide(board, rule, event, this.wiring.world());
        return { ...decision, resolve: () => resolve(decision.result) };
      };
      this.entries.push({ isFact, apply, reject });
      this.drainSoon();
    });
  }

  private drainSoon(): void {
    if (this.draining || this.entries.length === 0) return;
    clearTimeout(this.retry);
    this.draining = (async () => {
      let isSaved = true;
      while (isSaved && this.entries.length > 0) {
        // Whatever arrives together shares one save.
        await nextTurn();
        isSaved = await this.drain(this.entries.splice(0));
      }
      this.draining = undefined;
      if (!isSaved && !this.closed) this.retry = setTimeout(() => this.drainSoon(), retryMs);
    })();
  }

  private async drain(batch: Entry[]): Promise<boolean> {
    const before = this.board;
    let board = before;
    const decided = batch.flatMap((entry) => {
      try {
        if (!this.status.owned) throw this.refusal();
        const decision = entry.apply(board);
        board = decision.board;
        return [{ entry, decision }];
      } catch (error) {
        entry.reject(error);
        return [];
      }
    });

    if (board !== before) {
      try {
        await this.wiring.store.save(board);
      } catch (error) {
        const entries = decided.map(({ entry }) => entry);
        // The file was edited meanwhile. Rules are pure, so they are applied again to the edited board.
        const isOutdated = this.board !== before;
        if (isOutdated) this.entries.unshift(...entries);
        else this.saveFailed(entries, error);
        return isOutdated;
      }
      this.board = board;
      if (this.status.owned && this.status.problem) this.status = { owned: true };
      this.wiring.changed.emit();
    }
    for (const { decision } of decided) {
      for (const effect of decision.effects) this.wiring.carryOut(effect);
      decision.resolve();
    }
    return true;
  }

  private saveFailed(entries: Entry[], error: unknown): void {
    const problem = error instanceof Refusal ? error.message : `The board could not be saved: ${messageOf(error)}`;
    for (const { isFact, reject } of entries) if (!isFact) reject(new Error(problem));
    this.entries.unshift(...entries.filter(({ isFact }) => isFact));
    if (!this.status.owned || this.status.problem === problem) return;
    this.status = { owned: true, problem };
    this.wiring.changed.emit();
  }

  private refusal(): Refusal {
    const reason = this.closed ? "The board is closed." : (this.status.problem ?? "Another window owns this board.");
    return new Refusal(reason, "conflict");
  }
}
