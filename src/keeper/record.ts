import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { parseIfFits } from "../agents/json";
import { boardKey } from "../store/folder";
import { removeTreeSync } from "../store/remove-tree";
import { numberedSchema } from "./protocol";

/** How an editor finds a keeper. Only the user can read it. Every version must be able to, so keys are only added. */
const recordSchema = z.object({
  id: z.uuid(),
  pid: z.int(),
  protocol: z.int(),
  /** A digest of the keeper's code. */
  build: z.string(),
  address: z.string(),
  token: z.string(),
  scratch: z.string().regex(/jidoka-keeper-\w+$/),
  /** The signals that no editor had acknowledged when the keeper left. */
  kept: z.array(numberedSchema.optional().catch(undefined)).optional(),
});
export type KeeperRecord = z.infer<typeof recordSchema>;

/** Where the records of a board's keepers are. It has two keepers only just after an upgrade. */
export async function recordsFolder(stateFolder: string, folder: string): Promise<string> {
  return join(stateFolder, "keepers", await boardKey(folder));
}

export async function keeperIds(records: string): Promise<string[]> {
  const names = await readdir(records).catch(() => []);
  return names.filter((name) => name.endsWith(".json")).map((name) => name.slice(0, -".json".length));
}

export async function readKeeperRecord(records: string, id: string): Promise<KeeperRecord | undefined> {
  return parseIfFits(recordSchema, await readFile(join(records, `${id}.json`), "utf8").catch(() => ""));
}

export function writeRecord(records: string, record: KeeperRecord): void {
  const file = join(records, `${record.id}.json`);
  mkdirSync(records, { recursive: true, mode: 0o700 });
  writeFileSync(`${file}.new`, JSON.stringify(record), { mode: 0o600 });
  renameSync(`${file}.new`, file);
}

export function removeRecord(records: string, { id, scratch }: KeeperRecord): void {
  rmSync(join(records, `${id}.json`), { force: true });
  removeTreeSync(scratch);
}
