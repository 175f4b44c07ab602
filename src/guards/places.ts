import { lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

/** Keeps any `..`, which after a link leads somewhere other than it seems to. */
export function pathFrom(cwd: string, path: string): string {
  return isAbsolute(path) ? path : `${cwd}${sep}${path}`;
}

/** Where a write to this path would land: through every link, also to a file or folder that does not exist yet. */
export function realPath(path: string, hops = 0): string {
  const existing = attempt(() => realpathSync.native(path));
  if (existing) return existing;
  if (dirname(path) === path) return path;
  const entry = join(realPath(dirname(path), hops), basename(path));
  const target = hops < 40 ? attempt(() => readlinkSync(entry)) : undefined;
  return target ? realPath(pathFrom(dirname(entry), target), hops + 1) : entry;
}

/** The path from `folder`, if it is in there. */
export function pathWithin(folder: string, path: string): string | undefined {
  const inner = relative(folder, path);
  return inner === ".." || inner.startsWith(`..${sep}`) || isAbsolute(inner) ? undefined : inner;
}

export function isWithin(folder: string, path: string): boolean {
  return pathWithin(folder, path) !== undefined;
}

/** Of a link itself, not of what it leads to. */
export function statsOf(path: string): Stats | undefined {
  return attempt(() => lstatSync(path, { throwIfNoEntry: false }));
}

export function kindOf(path: string): "file" | "folder" | undefined {
  const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
  return stats && (stats.isDirectory() ? "folder" : "file");
}

export function entriesOf(folder: string): string[] {
  return attempt(() => readdirSync(folder)) ?? [];
}

/** The path itself, then each folder above it. */
export function upFrom(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...upFrom(dirname(path))];
}

export interface Tree {
  root: string;
  /** The `.git` folder that all worktrees of one repository share. */
  repository: string;
}

/** The working trees that a real path lies in, innermost first. They are read from the disk: git would cost a process. */
export function treesAround(path: string): Tree[] {
  return upFrom(path).flatMap((root) => {
    const entry = join(root, ".git");
    const kind = kindOf(entry);
    if (kind !== "file") return kind ? [{ root, repository: realPath(entry) }] : [];
    const own = resolve(root, firstLine(entry).replace(/^gitdir: /, ""));
    return [{ root, repository: realPath(resolve(own, firstLine(join(own, "commondir")))) }];
  });
}

/** The root of the working tree that an agent was started in, or its folder if that is in none. */
export function rootOf(cwd: string): string {
  const real = realPath(cwd);
  return treesAround(real)[0]?.root ?? real;
}

/** The folders of a repository's linked worktrees. */
export function worktreesOf(repository: string): string[] {
  const records = entriesOf(join(repository, "worktrees")).map((name) => join(repository, "worktrees", name));
  return records.flatMap((record) => {
    const entry = firstLine(join(record, "gitdir"));
    return entry ? [realPath(dirname(resolve(record, entry)))] : [];
  });
}

function firstLine(file: string): string {
  return attempt(() => readFileSync(file, "utf8").split(/\r?\n/)[0]) ?? "";
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
