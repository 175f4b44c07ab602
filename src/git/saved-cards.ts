import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import * as z from "zod";
import { taskSchema } from "../model/task";
import { readRecord, writeDurably } from "../store/files";
import type { Repository } from "./repository";

export const savedCardSchema = z.object({
  task: taskSchema,
  /** The workspace folder of its board. Its links to other tasks mean nothing on another. */
  folder: z.string(),
  /** Its attachments, in base64. */
  images: z.array(z.object({ name: z.string(), data: z.string() })),
});
export type SavedCard = z.infer<typeof savedCardSchema>;

/** Not a git object, so no push carries it. */
function cardFile({ common }: Repository, uuid: string): string {
  return join(common, "jidoka", "cards", `${encodeURIComponent(uuid)}.json`);
}

export async function saveCard(repository: Repository, card: SavedCard): Promise<void> {
  const file = cardFile(repository, card.task.uuid);
  await mkdir(dirname(file), { recursive: true, mode: 0o700 });
  await writeDurably(file, JSON.stringify(card));
}

export function readCard(repository: Repository, uuid: string): Promise<SavedCard | undefined> {
  return readRecord(cardFile(repository, uuid), savedCardSchema);
}
