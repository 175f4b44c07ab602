import { readFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { readRecord, writeAtomically } from "../../store/files";
import { linkTarget } from "../dot-git";

const recordSchema = z.object({
  /** The patterns of the ignored files that have been copied in. */
  copied: z.array(z.string()).optional(),
  /** A digest of the script and the lock files, as they were when the set-up last passed. Empty while it runs again. */
  passed: z.string().optional(),
  /** The same for a later set-up that failed. */
  failed: z.string().optional(),
  /** The ignored files and folders that the set-up made. */
  made: z.array(z.string()).optional(),
  /** When it had made them. What was written later is somebody's work. */
  madeAt: z.number().optional(),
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
