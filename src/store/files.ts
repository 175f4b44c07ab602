import { randomUUID } from "node:crypto";
import { type BigIntStats, renameSync, statSync } from "node:fs";
import { open, readdir, readFile, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lock } from "proper-lockfile";
import type * as z from "zod";

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Resolves with `undefined` where the file is not there. */
export function ifPresent<T>(operation: Promise<T>): Promise<T | undefined> {
  return operation.catch((error: unknown) => {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  });
}

/** For files of bookkeeping, where a damaged one is as good as none. */
export async function readRecord<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  const text = await ifPresent(readFile(path, "utf8"));
  try {
    return schema.parse(JSON.parse(text ?? ""));
  } catch {
    return undefined;
  }
}

/** Differs whenever the file has been written. */
export async function stampOf(path: string): Promise<string | undefined> {
  return stampFrom(await ifPresent(stat(path, { bigint: true })));
}

function stampFrom(found: BigIntStats | undefined): string | undefined {
  return found && `${found.ino}:${found.size}:${found.mtimeNs}`;
}

/** A reader sees the old content or the new, never a part. */
export function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  return replace(path, content, false, (temporary) => rename(temporary, path));
}

/** Atomic, and the new content survives a power cut once this resolves. */
export async function writeDurably(path: string, content: string | Uint8Array): Promise<void> {
  await replace(path, content, true, (temporary) => rename(temporary, path));
  await flushFolder(path);
}

/** The same, and resolves with the new stamp. If the file's stamp is no longer `expected` it is left as it is. */
export async function writeIfUnchanged(
  path: string,
  content: Uint8Array,
  expected: string | undefined,
): Promise<string | undefined> {
  const stampNow = (file: string): string | undefined =>
    stampFrom(statSync(file, { bigint: true, throwIfNoEntry: false }));
  // Flushing takes long enough for someone to save the file meanwhile. The last look and the rename are not parted by any wait.
  const stamp = await replace(path, content, true, async (temporary) => {
    const written = stampNow(temporary);
    if (stampNow(path) !== expected) return rm(temporary).then(() => undefined);
    renameSync(temporary, path);
    return written;
  });
  if (stamp) await flushFolder(path);
  return stamp;
}

async function flushFolder(path: string): Promise<void> {
  // Windows, and some network file systems, cannot flush a folder.
  const folder = await open(dirname(path), "r").catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** Clears away the half-written files that a crash left beside `path`. */
export async function removeLeftovers(path: string): Promise<void> {
  const isLeftover = (name: string): boolean => name.startsWith(`${basename(path)}.`) && name.endsWith(".tmp");
  const names = await readdir(dirname(path)).catch(() => []);
  for (const name of names.filter(isLeftover)) await rm(join(dirname(path), name), { force: true });
}

async function replace<T>(
  path: string,
  content: string | Uint8Array,
  flush: boolean,
  putInPlace: (temporary: string) => Promise<T>,
): Promise<T> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    const file = await open(temporary, "wx");
    try {
      await file.writeFile(content);
      if (flush) await file.sync();
    } finally {
      await file.close();
    }
    return await patiently(() => putInPlace(temporary));
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** On Windows a rename fails for as long as a virus scanner or another window is reading the target. */
async function patiently<T>(renameOver: () => Promise<T>): Promise<T> {
  for (let pause = 10; ; pause *= 2) {
    try {
      return await renameOver();
    } catch (error) {
      const isBusy = process.platform === "win32" && ["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "");
      if (!isBusy || pause > 2000) throw error;
      await sleep(pause);
    }
  }
}

/** Does `work` while no other process does any for this path. The lock of one that crashed in it lapses. */
export async function exclusively<T>(path: string, work: () => Promise<T>): Promise<T> {
  // `git clean` may remove the lock from under us, which harms nobody.
  const options = { realpath: false, stale: 5000, onCompromised: () => {} };
  const deadline = Date.now() + 30_000;
  for (;;) {
    const release = await lock(path, options).catch((error: unknown) => {
      if (codeOf(error) !== "ELOCKED" || Date.now() > deadline) throw error;
    });
    if (release) return work().finally(() => release().catch(() => {}));
    await sleep(5 + Math.random() * 20);
  }
}
