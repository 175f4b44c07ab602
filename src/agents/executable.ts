import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { delimiter, dirname, join, resolve, win32 } from "node:path";
import which from "which";
import * as z from "zod";

export const programSchema = z.object({
  file: z.string(),
  /** What comes before the CLI's own arguments, such as the script that Node is to run. */
  args: z.array(z.string()),
  /** The most bytes of a prompt that its command line can carry. */
  longestPrompt: z.number(),
});
export type Program = z.infer<typeof programSchema>;

type Env = Readonly<Record<string, string | undefined>>;

/** Windows spells it `Path`, and a copy of the environment no longer ignores letter case. */
export function pathKey(env: Env): string {
  return Object.keys(env).find((key) => key.toUpperCase() === "PATH") ?? "PATH";
}

/** PATH, and then where installers and version managers put programs: an editor often starts without those. */
export async function searchPath(env: Env): Promise<string[]> {
  const home = homeOf(env);
  const own = [".local/bin", ".claude/local", ".opencode/bin", ".npm-global/bin", ".volta/bin", ".bun/bin", "bin"];
  const shims = [".asdf/shims", ".local/share/mise/shims", ".local/share/pnpm", "Library/pnpm", "scoop/shims"];
  const nvm = join(env.NVM_DIR ?? join(home, ".nvm"), "versions", "node");
  const nodes = await readdir(nvm).catch(() => []);
  const folders = [
    ...(env[pathKey(env)] ?? "").split(delimiter),
    ...[...own, ...shims].map((folder) => join(home, folder)),
    ...nodes.sort(newestFirst).map((version) => join(nvm, version, "bin")),
    ...(process.platform === "win32" ? windowsFolders(env) : systemFolders),
  ];
  return [...new Set(folders.filter((folder): folder is string => Boolean(folder)))];
}

const systemFolders = ["/opt/homebrew/bin", "/usr/local/bin"];

function windowsFolders({ LOCALAPPDATA, APPDATA }: Env): (string | undefined)[] {
  return [LOCALAPPDATA && join(LOCALAPPDATA, "cursor-agent"), APPDATA && join(APPDATA, "npm")];
}

/** The first of these names that is installed. A name with a slash is a path, from `~` or from `folder`. */
export async function findExecutable(names: readonly string[], folder: string, env: Env): Promise<string | undefined> {
  const path = (await searchPath(env)).join(delimiter);
  for (const name of names) {
    const wanted = isPath(name) ? resolve(folder, name.replace(/^~(?=[\\/])/, homeOf(env))) : name;
    const found = await which(wanted, { path, nothrow: true });
    if (found) return found;
  }
  return undefined;
}

export function isPath(name: string): boolean {
  return /[\\/]/.test(name);
}

export function homeOf(env: Env): string {
  return env.HOME ?? env.USERPROFILE ?? homedir();
}

/** How to start an executable so that no shell reads its arguments. */
export async function programAt(file: string, env: Env): Promise<Program> {
  // Linux takes 128 kB in one argument, and Windows 32,767 characters in all, with quotes escaped.
  if (process.platform !== "win32") return { file, args: [], longestPrompt: 100_000 };
  const target = /\.(cmd|bat)$/i.test(file) ? shimTarget(file, await readFile(file, "utf8")) : file;
  // A batch file's arguments pass through cmd.exe, so task text is kept out of them.
  if (!target) return (await bundledProgram(file)) ?? { file, args: [], longestPrompt: 0 };
  if (/\.(exe|com)$/i.test(target)) return { file: target, args: [], longestPrompt: 12_000 };
  const node = await findExecutable([join(dirname(file), "node"), "node"], dirname(file), env);
  return { file: node ?? "node", args: [target], longestPrompt: 12_000 };
}

/** Cursor's batch file goes through PowerShell to a Node of its own, which lies beside it or in its newest version. */
async function bundledProgram(shim: string): Promise<Program | undefined> {
  if (!/(^|[\\/])(cursor-)?agent\.cmd$/i.test(shim)) return undefined;
  const versions = join(dirname(shim), "versions");
  const dated = (await readdir(versions).catch(() => [])).filter((name) => /^\d{4}\./.test(name));
  const folder = [dirname(shim), ...dated.sort(newestFirst).map((name) => join(versions, name))].find((candidate) =>
    ["node.exe", "index.js"].every((name) => existsSync(join(candidate, name))),
  );
  if (!folder) return undefined;
  return { file: join(folder, "node.exe"), args: [join(folder, "index.js")], longestPrompt: 12_000 };
}

function newestFirst(a: string, b: string): number {
  return b.localeCompare(a, "en", { numeric: true });
}

/** The script or program that one of npm's or pnpm's `.cmd` shims passes its arguments to. */
export function shimTarget(shim: string, text: string): string | undefined {
  const target = /"%(?:dp0%|~dp0)\\([^"]+)"\s+%\*/.exec(text)?.[1];
  return target && !/\.(ps1|cmd|bat)$/i.test(target) ? win32.join(win32.dirname(shim), target) : undefined;
}
