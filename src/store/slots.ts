import { randomUUID } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { serial } from "../runtime/lanes";
import type { SlotClaims, Slots } from "../runtime/ports";
import { exclusively, readRecord, writeAtomically } from "./files";
import { boardKey, type StoreLocation } from "./folder";
import { claimCount, grantsFor, type Ledger, ledgerSchema, shareOf, withoutTheDead } from "./ledger";
import { poll, type Stop, watchFile } from "./watch";

export function createSlots(location: StoreLocation): Slots {
  return new LedgerSlots(location);
}

class LedgerSlots implements Slots {
  private readonly window = { id: randomUUID(), pid: process.pid };
  private readonly inTurn = serial();
  private readonly listeners: (() => void)[] = [];
  private readonly shareListeners: ((share: number) => void)[] = [];
  private share = Infinity;
  private readonly path: string;
  private key?: string;
  private stopPolling?: Stop;
  private stopWatching?: Stop;

  constructor(private readonly location: StoreLocation) {
    this.path = join(location.storage, "slots.json");
  }

  claim({ held, waiting }: SlotClaims, limit: number): Promise<string[]> {
    return this.inTurn(async () => {
      const key = await this.boardKey();
      const entry = { window: this.window, writtenAt: Date.now(), limit, held, waiting };
      let granted: string[] = [];
      // A window with nothing to claim may be a read-only one, and must not undo what the owner has claimed.
      if (claimCount(entry) > 0 || this.speaksFor(await this.read(), key)) {
        await this.change((ledger) => {
          granted = grantsFor(key, { ...ledger, [key]: entry });
          entry.held = [...held, ...granted.map((task) => ({ task }))];
          entry.waiting = waiting.filter(({ task }) => !granted.includes(task));
          ledger[key] = entry;
          this.tellShare(shareOf(key, ledger));
        });
      }
      this.watch(entry.waiting.length > 0);
      this.watchOthers(entry.held.length > 0);
      return granted;
    });
  }

  async takenElsewhere(): Promise<number> {
    const { [await this.boardKey()]: _ours, ...others } = await this.read();
    return Object.values(others).reduce((sum, entry) => sum + claimCount(entry), 0);
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  onShare(listener: (share: number) => void): void {
    this.shareListeners.push(listener);
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      this.watch(false);
      this.watchOthers(false);
      const key = await this.boardKey();
      if (!this.speaksFor(await this.read(), key)) return;
      await this.change((ledger) => {
        if (this.speaksFor(ledger, key)) delete ledger[key]?.window;
      });
    });
  }

  private speaksFor(ledger: Ledger, key: string): boolean {
    const entry = ledger[key];
    return entry !== undefined && (entry.window?.id ?? this.window.id) === this.window.id;
  }

  private watch(isWaiting: boolean): void {
    this.stopPolling?.();
    this.stopPolling = isWaiting ? poll(() => this.inTurn(() => this.look())) : undefined;
  }

  private watchOthers(isHolding: boolean): void {
    if (isHolding) {
      const look = async (): Promise<void> => this.tellShare(shareOf(await this.boardKey(), await this.read()));
      this.stopWatching ??= watchFile(this.path, () => void this.inTurn(look).catch(() => {}));
    } else {
      this.stopWatching?.();
      this.stopWatching = undefined;
      this.tellShare(Infinity);
    }
  }

  private tellShare(share: number): void {
    if (share === this.share) return;
    this.share = share;
    for (const listener of this.shareListeners) listener(share);
  }

  private async look(): Promise<void> {
    const [key, ledger] = [await this.boardKey(), await this.read()];
    // An entry that was lost, or that the board's former window wrote over, is rebuilt by claiming again.
    const isDue = ledger[key]?.window?.id !== this.window.id || grantsFor(key, ledger).length > 0;
    if (isDue && this.stopPolling) for (const listener of this.listeners) listener();
  }

  private async read(): Promise<Ledger> {
    return withoutTheDead((await readRecord(this.path, ledgerSchema)) ?? {});
  }

  private async change(edit: (ledger: Ledger) => void): Promise<void> {
    await mkdir(this.location.storage, { recursive: true });
    await exclusively(this.path, async () => {
      const ledger = await this.read();
      edit(ledger);
      await writeAtomically(this.path, JSON.stringify(withoutTheDead(ledger)));
    });
  }

  private async boardKey(): Promise<string> {
    this.key ??= await boardKey(this.location.folder);
    return this.key;
  }
}
