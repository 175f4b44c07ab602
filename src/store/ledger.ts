import * as z from "zod";
import { isAlive } from "./liveness";

const pid = z.int().positive();

const entrySchema = z.object({
  /** The window that speaks for the board. Absent once it has closed and left agents running. */
  window: z.object({ id: z.string(), pid }).optional(),
  writtenAt: z.number(),
  limit: z.int(),
  held: z.array(z.object({ task: z.string(), pid: pid.optional() })),
  waiting: z.array(z.object({ task: z.string(), since: z.number() })),
});
export type Entry = z.infer<typeof entrySchema>;

/** Every board's claims on the machine's slots, by the board's key. */
export const ledgerSchema = z.record(z.string(), entrySchema);
export type Ledger = z.infer<typeof ledgerSchema>;

/** Of a window that is gone, only the slots of agents that still run are left. */
export function withoutTheDead(ledger: Ledger): Ledger {
  const entries = Object.entries(ledger).map(([key, entry]): [string, Entry] => {
    if (entry.window && isAlive(entry.window.pid, entry.writtenAt)) return [key, entry];
    const held = entry.held.filter(({ pid }) => pid !== undefined && isAlive(pid, entry.writtenAt));
    return [key, { ...entry, window: undefined, held, waiting: [] }];
  });
  return Object.fromEntries(entries.filter(([, entry]) => claimCount(entry) > 0));
}

export function claimCount({ held, waiting }: Pick<Entry, "held" | "waiting">): number {
  return held.length + waiting.length;
}

/** How many slots one board may keep if the tasks that wait on other boards are to start. Infinity while none waits. */
export function shareOf(board: string, ledger: Ledger): number {
  const others = Object.entries(ledger).filter(([key]) => key !== board);
  const stuck = others.reduce((sum, [key, { waiting }]) => sum + waiting.length - grantsFor(key, ledger).length, 0);
  return stuck > 0 ? Math.max((ledger[board]?.held.length ?? 0) - stuck, 0) : Infinity;
}

/** The tasks of one board whose turn has come. A slot that is another board's by right stays free for it. */
export function grantsFor(board: string, ledger: Ledger): string[] {
  let taken = Object.values(ledger).reduce((sum, { held }) => sum + held.length, 0);
  const line = Object.entries(ledger)
    .flatMap(([key, { waiting, limit }]) => waiting.map((waiter) => ({ ...waiter, key, limit })))
    .sort((a, b) => a.since - b.since || a.key.localeCompare(b.key));

  const granted: string[] = [];
  for (const { key, task, limit } of line) {
    if (taken >= limit) continue;
    taken++;
    if (key === board) granted.push(task);
  }
  return granted;
}
