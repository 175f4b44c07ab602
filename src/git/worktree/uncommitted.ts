import { existsSync, lstatSync, type Stats } from "node:fs";
import { readdir } from "node:fs/promises";
import { join, posix } from "node:path";
import { git, gitList, resolve } from "../git";
import { submoduleMode } from "../submodules";

/** How a worktree differs from a checkout of its own snapshot. Paths are from its top. */
export interface Uncommitted {
  /** Files and folders that the tree has no entry for. A folder stands for all that is in it. */
  absent: string[];
  /** Files that the tree has in another form, although git shows no change. */
  hidden: string[];
}

interface Entry {
  mode: string;
  id: string;
}

const modes = { folder: "040000", file: "100644", program: "100755" };

/** Compares with the folders themselves, since git lists no empty one. `isSparse` allows files to be left out. */
export async function findUncommitted(path: string, tree: string, isSparse: boolean): Promise<Uncommitted> {
  const entries = await entriesOf(path, tree);
  const [absent, ...hidden] = await Promise.all([
    absentFrom(path, entries),
    hiddenEdits(path, entries, isSparse),
    hiddenModes(path, entries),
  ]);
  const found = { absent, hidden: hidden.flat() };
  for (const [name, { mode, id }] of entries) {
    if (mode !== submoduleMode) continue;
    const inner = await inSubmodule(path, name, id);
    found.absent = found.absent.concat(inner.absent.map((file) => posix.join(name, file)));
    found.hidden = found.hidden.concat(inner.hidden.map((file) => posix.join(name, file)));
  }
  return found;
}

async function entriesOf(path: string, tree: string): Promise<Map<string, Entry>> {
  const lines = await gitList(path, ["ls-tree", "-r", "-t", "-z", tree]);
  return new Map(
    lines.map((line) => {
      const [mode = "", , id = ""] = line.split(/[ \t]/, 3);
      return [line.slice(line.indexOf("\t") + 1), { mode, id }];
    }),
  );
}

async function absentFrom(path: string, entries: Map<string, Entry>): Promise<string[]> {
  const folders = ["", ...[...entries].flatMap(([name, { mode }]) => (mode === modes.folder ? name : []))];
  const listings = await Promise.all(
    folders.map(async (folder) => (await namesIn(join(path, folder))).map((name) => posix.join(folder, name))),
  );
  return listings.flat().filter((name) => name !== ".git" && !entries.has(name));
}

/** Not asynchronous, since a round trip to a worker thread for each of 30,000 files adds up. */
export function statsOf(path: string, name: string): Stats | undefined {
  try {
    return lstatSync(`${path}/${name}`);
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

/** Git does not look at a file that is marked assume-unchanged, listed in lower case, or skip-worktree, listed as S. */
async function hiddenEdits(path: string, entries: Map<string, Entry>, isSparse: boolean): Promise<string[]> {
  const edits: string[] = [];
  const files: string[] = [];
  for (const line of await gitList(path, ["ls-files", "-v", "-z"])) {
    if (!/^[a-zS]/.test(line)) continue;
    const name = line.slice(2);
    const stats = statsOf(path, name);
    if (stats?.isFile() && !name.includes("\n")) files.push(name);
    else if (stats || !isSparse || !/^s/i.test(line)) edits.push(name);
  }
  if (files.length === 0) return edits;
  const ids = await gitList(path, ["hash-object", "--stdin-paths"], { input: `./${files.join("\n./")}\n` });
  const isSame = (name: string, index: number): boolean => {
    const entry = entries.get(name);
    return entry !== undefined && entry.id === ids[index] && !hasOtherMode(path, name, entry);
  };
  return edits.concat(files.filter((name, index) => !isSame(name, index)));
}

async function hiddenModes(path: string, entries: Map<string, Entry>): Promise<string[]> {
  if ((await git(path, ["config", "--type=bool", "--default=true", "core.fileMode"])) === "true") return [];
  return [...entries].flatMap(([name, entry]) => (hasOtherMode(path, name, entry) ? name : []));
}

function hasOtherMode(path: string, name: string, { mode }: Entry): boolean {
  if (process.platform === "win32" || (mode !== modes.file && mode !== modes.program)) return false;
  const stats = statsOf(path, name);
  return stats !== undefined && (stats.mode & 0o100 ? modes.program : modes.file) !== mode;
}

/** A clone gets the linked commit of a submodule, and an empty folder for any other repository inside. */
async function inSubmodule(path: string, name: string, commit: string): Promise<Uncommitted> {
  const folder = join(path, name);
  const listing = ["config", "--file=.gitmodules", "-z", "--get-regexp", "^submodule\\..*\\.path$"];
  const isDeclared = (await gitList(path, listing, { answers: [1] })).some((entry) => entry.endsWith(`\n${name}`));
  if (!isDeclared || !existsSync(join(folder, ".git")) || !(await resolve(folder, `${commit}^{commit}`))) {
    return { absent: await absentFrom(folder, new Map()), hidden: [] };
  }
  const [{ absent, hidden }, edited] = await Promise.all([
    findUncommitted(folder, commit, false),
    gitList(folder, ["diff", "--name-only", "-z", "--no-renames", "--ignore-submodules=dirty", commit, "--"]),
  ]);
  return { absent, hidden: hidden.concat(edited) };
}
