import { readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { readRecord, writeAtomically } from "../../store/files";
import { linkTarget } from "../dot-git";

const periodSchema = z.tuple([z.number(), z.number()]);
export type Period = z.infer<typeof periodSchema>;

const recordSchema = z.object({
  /** The patterns of the ignored files that have been copied in. */
  copied: z.array(z.string()).optional(),
  /** A digest of the script and the lock files, as they were when the set-up last passed. Empty while it runs again. */
  passed: z.string().optional(),
  /** The same for a later set-up that failed. */
  failed: z.string().optional(),
  /** The ignored files and folders that the set-up made. */
  made: z.array(z.string()).optional(),
  /** When it last began. What is older, it found there and left, and a first set-up might not make. */
  madeFrom: z.number().optional(),
  /** When it had made them. What was written later is somebody's work. */
  madeAt: z.number().optional(),
  /** When the user's own hooks were at work. What they wrote stands in for a set-up. */
  prepared: z.array(periodSchema).optional(),
  /** Set in a spare: the commit and the folder's name at its set-up, and the files that have that name in them. */
  ahead: z.object({ commit: z.string(), name: z.string(), mentions: z.array(z.string()) }).optional(),
});
export type SetUpRecord = z.infer<typeof recordSchema>;

/** It is kept in the worktree's git folder, so it follows a rename and ends with the files that it describes. */
async function recordFile(path: string): Promise<string> {
  const link = await readFile(join(path, ".git"), "utf8");
  return join(linkTarget(path, link), "jidoka-set-up.json");
}

export async function readSetUp(path: string): Promise<SetUpRecord> {
  return (await readRecord(await recordFile(path), recordSchema)) ?? {};
}

export async function noteSetUp(path: string, news: SetUpRecord): Promise<void> {
  await writeAtomically(await recordFile(path), JSON.stringify({ ...(await readSetUp(path)), ...news }));
}

/** The time that a file would get now. The clock of files lags behind `Date.now()`. */
export async function fileTime(path: string): Promise<number> {
  const file = `${await recordFile(path)}.clock`;
  await writeFile(file, "\n");
  return (await stat(file)).ctimeMs;
}
