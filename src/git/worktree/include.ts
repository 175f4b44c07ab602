import { constants, existsSync } from "node:fs";
import { cp, realpath, stat } from "node:fs/promises";
import { basename, join, relative, sep } from "node:path";
import ignore from "ignore";
import { readText } from "../../store/text";
import { gitList } from "../git";
import type { Repository } from "../repository";

/** The ignored files that one folder of the checkout gives to new worktrees. Paths are from that folder. */
export interface Included {
  folder: string;
  /** Whether an entry of git's list of ignored files is copied or searched. A folder has a slash at its end. */
  isWanted(entry: string): boolean;
  fits(file: string): boolean;
}

/** What a `.worktreeinclude` or the setting lists. Both use the syntax of `.gitignore`. */
export async function readIncluded({ checkout, prefix }: Repository, listed: string[]): Promise<Included[]> {
  const lists: Included[] = [];
  for (const folder of new Set(["", prefix])) {
    const file = join(checkout, folder, ".worktreeinclude");
    const written = existsSync(file) ? (await readText(file)).split(/\r\n?|\n/) : [];
    const patterns = [...written, ...(folder === prefix ? listed : [])].map((line) => line.trim()).filter(Boolean);
    const matcher = ignore().add(patterns);
    // `.env` should not search `node_modules`, so an ignored folder is entered only if a pattern names it.
    const isWanted = (entry: string): boolean =>
      matcher.ignores(entry) ||
      (entry.endsWith("/") && patterns.some((pattern) => `/${pattern}`.includes(`/${basename(entry)}/`)));
    if (patterns.length > 0) lists.push({ folder, isWanted, fits: (name) => matcher.ignores(name) });
  }
  return lists;
}

export async function copyIncluded(repository: Repository, path: string, listed: string[]): Promise<void> {
  for (const list of await readIncluded(repository, listed)) {
    await copyMatching(join(repository.checkout, list.folder), join(path, list.folder), list);
  }
}

async function copyMatching(from: string, to: string, { isWanted, fits }: Included): Promise<void> {
  const ignored = await gitList(from, ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
  const wanted = ignored.filter((entry) => entry !== "./" && isWanted(entry));
  if (wanted.length === 0) return;

  // A secret that the task's branch does not ignore would be committed with its work.
  const options = { input: wanted.join("\0"), answers: [1] };
  for (const entry of await gitList(to, ["check-ignore", "-z", "--stdin"], options)) {
    // A link back to the checkout would let the agent change the user's file, so what it points at is copied.
    const source = await realpath(join(from, entry)).catch(() => undefined);
    if (!source) continue;
    await cp(source, join(to, entry), {
      recursive: true,
      force: false,
      verbatimSymlinks: true,
      mode: constants.COPYFILE_FICLONE,
      filter: async (file, target) =>
        fits(relative(to, target).replaceAll(sep, "/")) ||
        (await stat(file).catch(() => undefined))?.isDirectory() === true,
    });
  }
}
