// Node's recursive removal may follow a junction on Windows and empty its target, so every link is unlinked first.
import { lstatSync, readdirSync, rmSync, unlinkSync } from "node:fs";
import { lstat, readdir, rm, unlink } from "node:fs/promises";
import { join } from "node:path";
import { ifPresent } from "./files";

const whole = { recursive: true, force: true, maxRetries: 3 };

type Entry = { isSymbolicLink(): boolean; isDirectory(): boolean } | undefined;

/** Removes a file or a folder, if it is there, and nothing that a link in it leads to. */
export async function removeTree(path: string): Promise<void> {
  await unlinkLinks(path, await ifPresent(lstat(path)));
  await rm(path, whole);
}

async function unlinkLinks(path: string, entry: Entry): Promise<void> {
  if (entry?.isSymbolicLink()) await ifPresent(unlink(path));
  else if (entry?.isDirectory()) {
    const children = (await ifPresent(readdir(path, { withFileTypes: true }))) ?? [];
    for (const child of children) await unlinkLinks(join(path, child.name), child);
  }
}

/** The same, for a process that is about to exit. */
export function removeTreeSync(path: string): void {
  unlinkLinksSync(path, lstatSync(path, { throwIfNoEntry: false }));
  rmSync(path, whole);
}

function unlinkLinksSync(path: string, entry: Entry): void {
  if (entry?.isSymbolicLink()) unlinkSync(path);
  else if (entry?.isDirectory()) {
    for (const child of readdirSync(path, { withFileTypes: true })) unlinkLinksSync(join(path, child.name), child);
  }
}
