import type { Stats } from "node:fs";
import { lstat, readdir, readFile, readlink, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { dependencyFolders, generatedFolders } from "../../project/dependencies";
import { ifPresent } from "../../store/files";
import { git } from "../git";
import type { Repository } from "../repository";
import { unlock } from "./folders";
import { readSetUp } from "./set-up-record";
import { statusOf } from "./status";

const largestFile = 25e6;
const largestFolder = 100e6;
const caches = /^(__pycache__|\.(mypy|pytest|ruff)_cache|\.(parcel-)?cache|\.gradle|\.turbo|\.svelte-kit|coverage)$/;
const compiled = /\.(pyc|o|class|tsbuildinfo|eslintcache|DS_Store)$/;

/** Paths are from the top of the worktree. */
export interface IgnoredFiles {
  /** Files, and whole repositories. */
  kept: string[];
  /** Files, and folders with a slash at their end, that are too large to save. */
  large: string[];
}

/** The ignored files that exist only in this worktree, and that neither its set-up nor a build would make again. */
export async function findIgnored({ checkout }: Repository, path: string): Promise<IgnoredFiles> {
  const [{ ignored }, { made = [], madeAt = 0 }] = await Promise.all([statusOf(path), readSetUp(path)]);
  const isBuilt = builtIn(path);
  const found: IgnoredFiles = { kept: [], large: [] };
  for (const entry of ignored) {
    if (await isBuilt(entry)) continue;
    const sorted = await sortOut(checkout, path, entry, made.includes(entry) ? madeAt + 1 : Number.NEGATIVE_INFINITY);
    found.kept = found.kept.concat(sorted.kept);
    found.large = found.large.concat(sorted.large);
  }
  return found;
}

/** A folder named like a build's is the project's own if it has tracked files. */
function builtIn(path: string): (entry: string) => Promise<boolean> {
  const tracked = new Map<string, string>();
  return async (entry) => {
    const folders = entry.split("/").slice(0, -1);
    for (const [index, name] of folders.entries()) {
      if (!generatedFolders.has(name) && !caches.test(name)) continue;
      const folder = folders.slice(0, index + 1).join("/");
      if (!tracked.has(folder)) tracked.set(folder, await git(path, ["ls-files", "--", `:(literal)${folder}`]));
      if (!tracked.get(folder)) return true;
    }
    return false;
  };
}

/** Files that were last written before `since` are left out: in what the set-up made, only later ones are work. */
async function sortOut(checkout: string, path: string, entry: string, since: number): Promise<IgnoredFiles> {
  const repositories: string[] = [];
  const files: string[] = [];
  const large: string[] = [];
  let bytes = 0;
  const waiting = [entry.replace(/\/$/, "")];
  for (const name of waiting) {
    const file = join(path, name);
    await unlock(file);
    const stats = await ifPresent(lstat(file));
    const last = posix.basename(name);
    if (!stats || dependencyFolders.includes(last) || (stats.isDirectory() ? caches : compiled).test(last)) continue;
    if (stats.isDirectory()) {
      const link = await ifPresent(lstat(join(file, ".git")));
      if (!link) for (const inner of await readdir(file)) waiting.push(`${name}/${inner}`);
      else if (link.mtimeMs > since) repositories.push(name);
    } else if (stats.mtimeMs > since && (await isOwn(file, join(checkout, name), stats))) {
      (stats.size > largestFile ? large : files).push(name);
      if (stats.size <= largestFile) bytes += stats.size;
    }
  }
  return bytes > largestFolder ? { kept: repositories, large: [entry] } : { kept: repositories.concat(files), large };
}

/** False for an unchanged copy of the checkout's file, and for what is no file, such as a server's socket. */
export async function isOwn(file: string, original: string, stats: Stats): Promise<boolean> {
  if (stats.isSymbolicLink()) return (await readlink(file)) !== (await readlink(original).catch(() => undefined));
  if (!stats.isFile()) return false;
  if (stats.size > largestFile || (await stat(original).catch(() => undefined))?.size !== stats.size) return true;
  const [ours, theirs] = await Promise.all([file, original].map((path) => readFile(path).catch(() => undefined)));
  return !ours || !theirs || !ours.equals(theirs);
}
