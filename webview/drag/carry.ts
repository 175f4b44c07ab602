import { batch, signal } from "@preact/signals";
import type { MoveResult } from "../../src/model/operations";
import { messageOf } from "../../src/model/refusal";
import { warn } from "../announce";
import { command, operate } from "../host";
import { cards, frame } from "../state";

export interface Place {
  column: string;
  /** The card to go above. Unset is the end. */
  before?: string;
}

/** The card that the pointer or the keyboard has picked up, and where it would land. */
export const carried = signal<string | undefined>();
export const target = signal<Place | undefined>();
/** Cards that are drawn where they were dropped until the host has answered. */
export const dropped = signal<ReadonlyMap<string, Place & { from: string }>>(new Map());
/** The card that last snapped back. */
export const refused = signal<string | undefined>();

export function aim(place: Place | undefined): void {
  if (place?.column !== target.value?.column || place?.before !== target.value?.before) target.value = place;
}

export function putDown(): void {
  batch(() => {
    carried.value = undefined;
    target.value = undefined;
  });
}

export async function drop(task: string, place: Place): Promise<void> {
  const entry = { ...place, from: cards.value.get(task)?.column ?? place.column };
  refused.value = undefined;
  dropped.value = new Map(dropped.value).set(task, entry);
  const { moved, reason } = await move(task, place).catch((error: unknown) => ({
    moved: false,
    reason: messageOf(error),
  }));
  // The card was dropped again while this move's gates were running, and that drop has the last word.
  if (dropped.value.get(task) !== entry) return;
  batch(() => {
    dropped.value = new Map([...dropped.value].filter(([identifier]) => identifier !== task));
    if (moved || !reason) return;
    refused.value = task;
    // A gate that failed has put its reason on the card already.
    if (cards.value.get(task)?.status?.detail !== reason) warn(reason);
  });
}

/** A move to Done is the command's, which may ask about unlanded work. It has no result if the question is dismissed. */
async function move(task: string, place: Place): Promise<MoveResult> {
  const isToDone = frame.value.columns.some(({ id, role }) => id === place.column && role === "done");
  if (!isToDone) return operate("moveTask", { task, ...place });
  const result = await command("jidoka.moveTask", { task, ...place, dropped: true });
  return (result as MoveResult | undefined) ?? { moved: false };
}
