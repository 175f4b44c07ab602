import { setTimeout as sleep } from "node:timers/promises";
import type { Ownership, Presence } from "./ownership";

/** One round trip to the window that this process serves. It stays pending for as long as there is none. */
export type ReachWindow = () => Promise<void>;

/** How long a window may be busy before it counts as gone. */
const patienceMs = 5000;
/** How long a read-only window leaves a board alone whose window has gone, so that one which is reloading gets it back. */
const reloadMs = 10_000;
const askEveryMs = 2000;
const tickMs = 100;

/**
 * Moves a board to a process that has a window. A remote extension host outlives a reloaded page or a dropped
 * connection by minutes or hours, and is not told. So a read-only window asks the owner, which tries to reach its own
 * window and says what it found. An owner whose window is silent goes on running the board until another takes it.
 */
export class HandOver {
  /** The owner's window, at this one's latest look. */
  presence: Presence = "open";
  private readonly openedAt = Date.now();
  private goneSince?: number;
  private askedAt = 0;
  private isChecking = false;
  private roundTrip?: Promise<void>;

  constructor(
    private readonly ownership: Ownership,
    private readonly reachWindow: ReachWindow,
  ) {}

  /** For the owner, after any change in the board's folder. */
  async answer(): Promise<void> {
    if ((await this.ownership.presence()) !== "asked" || this.isChecking) return;
    this.isChecking = true;
    const reached = this.reach();
    const isOpen = await isInTime(reached);
    this.isChecking = false;
    if (!isOpen) await this.ownership.answer("silent");
    // A connection that comes back delivers what was sent meanwhile.
    reached.then(() => this.ownership.answer("open")).catch(() => {});
  }

  /** For a window that opens a board which is owned. It gives up on an owner that is too busy to answer. */
  async askAndWait(): Promise<void> {
    if ((await this.ownership.presence()) === "open") await this.ask();
    const deadline = Date.now() + 2 * patienceMs;
    while ((await this.ownership.presence()) === "asked" && Date.now() < deadline) await sleep(tickMs);
  }

  /** For a read-only window, again and again. Without a window of its own it neither asks nor gets a turn. */
  async isOurTurn(): Promise<boolean> {
    this.presence = await this.ownership.presence();
    if (isVacant(this.presence)) return this.hasWaited() && isInTime(this.reach());
    this.goneSince = undefined;
    const isDue = this.presence !== "unknown" && Date.now() - this.askedAt > askEveryMs;
    if (isDue && !this.roundTrip) void this.reach().then(() => this.ask());
    return false;
  }

  /** For a window that has become the owner, and will start afresh if it loses the board. */
  reset(): void {
    this.presence = "open";
    this.goneSince = undefined;
  }

  /** A window that has only just opened is itself the one that reloaded, so it does not wait. */
  private hasWaited(): boolean {
    this.goneSince ??= Date.now() - (this.presence === "silent" ? patienceMs : 0);
    return this.goneSince - this.openedAt < reloadMs || Date.now() - this.goneSince > reloadMs;
  }

  private ask(): Promise<void> {
    this.askedAt = Date.now();
    // Where the question cannot be written, the board could not be either.
    return this.ownership.ask().catch(() => {});
  }

  /** One at a time, since the editor keeps every unanswered message for a window that may come back. */
  private reach(): Promise<void> {
    this.roundTrip ??= this.reachWindow().finally(() => (this.roundTrip = undefined));
    return this.roundTrip;
  }
}

export function isVacant(presence: Presence): boolean {
  return presence === "gone" || presence === "silent";
}

/** Counts ticks instead of reading the clock, so that a stall of this process is not blamed on its window. */
async function isInTime(roundTrip: Promise<void>): Promise<boolean> {
  const reached = roundTrip.then(() => true);
  for (let waited = 0; waited < patienceMs; waited += tickMs) {
    if (await Promise.race([reached, sleep(tickMs, false)])) return true;
  }
  return false;
}
