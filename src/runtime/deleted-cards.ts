import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { type SavedCard, savedCardSchema } from "../git/saved-cards";
import { ifPresent, readRecord, writeDurably } from "../store/files";
import { boardFolder, ensureBoardFolder } from "../store/folder";

/** How many of the deleted cards that have no saved work are kept. They are beside the board, and so need no git. */
export const keptDeletedCards = 50;

const deletedCardSchema = savedCardSchema.extend({ deletedAt: z.number() });
export type DeletedCard = z.infer<typeof deletedCardSchema>;

function placeIn(folder: string): string {
  return join(boardFolder(folder), "deleted");
}

function fileOf(folder: string, uuid: string): string {
  return join(placeIn(folder), `${encodeURIComponent(uuid)}.json`);
}

/** Newest first, with whatever a crash left half written. */
async function filesIn(folder: string): Promise<string[]> {
  const names = (await ifPresent(readdir(placeIn(folder)))) ?? [];
  const files = await Promise.all(
    names.map(async (name) => {
      const file = join(placeIn(folder), name);
      return { file, at: (await ifPresent(stat(file)))?.mtimeMs ?? 0 };
    }),
  );
  return files.sort((a, b) => b.at - a.at).map(({ file }) => file);
}

export async function keepDeletedCard(card: SavedCard): Promise<void> {
  const { folder, task } = card;
  await ensureBoardFolder(folder);
  await mkdir(placeIn(folder), { recursive: true });
  await writeDurably(fileOf(folder, task.uuid), JSON.stringify({ ...card, deletedAt: Date.now() }));
  for (const file of (await filesIn(folder)).slice(keptDeletedCards)) await rm(file, { force: true });
}

/** One at a time, since each holds its images. */
export async function* deletedCards(folder: string): AsyncGenerator<DeletedCard> {
  for (const file of await filesIn(folder)) {
    const card = file.endsWith(".json") && (await readRecord(file, deletedCardSchema));
    if (card) yield card;
  }
}

export function readDeletedCard(folder: string, uuid: string): Promise<DeletedCard | undefined> {
  return readRecord(fileOf(folder, uuid), deletedCardSchema);
}

export function forgetDeletedCard(folder: string, uuid: string): Promise<void> {
  return rm(fileOf(folder, uuid), { force: true });
}
