import { readFile, readlink, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { gitList } from "../../git/git";
import { walk } from "./walk";

/*
 * A spare is set up under one name and used under another. Installers write the folder's path into a few scripts, such
 * as pnpm's launchers and a virtual environment's, so those are found beforehand and rewritten when a task takes it.
 */

/** Compiled files that name their sources only for error messages. */
const compiled = /\.(pyc|node|o|a|so|dylib)$/;

/** The text files among `made` that name the worktree's folder. Rejects if something else does. */
export async function findMentions(path: string, made: string[]): Promise<string[]> {
  if (made.length === 0) return [];
  const name = basename(path);
  const refuse = (file: string): never => {
    throw new Error(`${file} would not work once the worktree is renamed.`);
  };
  await walk(
    made.map((entry) => join(path, entry)),
    async (file, stats) => stats.isSymbolicLink() && (await readlink(file)).includes(name) && refuse(file),
  );

  const search = ["grep", "--no-index", "--files-with-matches", "--fixed-strings", "-z", "-e", name, "--", ...made];
  const found = await gitList(path, search, { answers: [1], env: { GIT_LITERAL_PATHSPECS: "1" } });
  const mentions = found.filter((file) => !compiled.test(file));
  for (const file of mentions) if ((await readFile(join(path, file))).includes(0)) refuse(file);
  return mentions;
}

/** Puts the folder's present name in place of its earlier `name`. */
export async function relocate(path: string, { name, mentions }: { name: string; mentions: string[] }): Promise<void> {
  for (const file of mentions.map((mention) => join(path, mention))) {
    const text = await readFile(file, "latin1").catch(() => undefined);
    if (text) await writeFile(file, text.replaceAll(name, basename(path)), "latin1");
  }
}
