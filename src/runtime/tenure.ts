import { appSignalled, recoverApps } from "../engine/app";
import { recoverSessions, recoverWork } from "../engine/recovery";
import { signalled } from "../engine/sessions/signals";
import { appProcess } from "../model/app";
import type { Board } from "../model/board";
import { watchChanges } from "./changes";
import type { Core } from "./core";
import { followDeadlines, followProcesses, followSlots } from "./followers";

/** The time for which one trusted window runs a board. It begins with recovery, and its end leaves the agents running. */
export class Tenure {
  /** A slot may have come free in another window. */
  readonly slotsChanged: () => void;
  private readonly controller = new AbortController();

  constructor(private readonly core: Core) {
    const followsSlots = followSlots(core, this.controller.signal);
    this.slotsChanged = () => followsSlots(true);
    core.connected = this.recover()
      .catch((error) => core.report(error))
      .then(() => this.follow(followsSlots));
  }

  async end(): Promise<void> {
    this.controller.abort();
    await Promise.all([this.core.jobs.cancelAll(), this.core.connected]);
    await this.core.ports.agents.disconnect();
    // After any claim that is under way. The slots of running agents stay taken.
    await this.core.lanes.run("slots", () => this.core.ports.slots.close());
  }

  /** Stops those of the processes that no card knows any more, as after an edit of the board by hand. */
  stopStrays(processes: string[]): void {
    const known = processesOn(this.core.state.board);
    const strays = processes.filter((process) => !known.includes(process));
    for (const process of strays) this.core.detach(this.core.ports.agents.stop(process));
  }

  private async recover(): Promise<void> {
    const { state, ports } = this.core;
    const expected = processesOn(state.board);
    // Not awaited: if the disk is full, the board must still open and say so.
    this.core.detach(state.record(recoverWork, undefined));
    const alive = await ports.agents.connect((process, number, signal) => {
      const isApp = signal.type === "serving" || state.board.tasks.some((task) => appProcess(task) === process);
      return isApp
        ? state.record(appSignalled, { process, signal })
        : state.record(signalled, { process, number, signal });
    });
    await Promise.all([
      state.record(recoverSessions, { expected, alive }),
      state.record(recoverApps, { expected, alive }),
    ]);
    this.stopStrays(alive);
  }

  private follow(followsSlots: () => void): void {
    const { core } = this;
    const { signal } = this.controller;
    if (signal.aborted) return;
    for (const follow of [followsSlots, followProcesses(core, signal), followDeadlines(core, signal)]) {
      const unsubscribe = core.changed.on(() => follow());
      signal.addEventListener("abort", unsubscribe);
      follow();
    }
    watchChanges(core, signal);
  }
}

export function processesOn(board: Board): string[] {
  return board.tasks.flatMap((task) => [task.session?.process?.id, appProcess(task)].filter((id) => id !== undefined));
}
