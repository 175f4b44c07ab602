import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { git, gitList } from "../../git/git";
import { fileTime, noteSetUp, readSetUp, type SetUpRecord } from "../../git/worktree/set-up-record";
import { statusOf } from "../../git/worktree/status";
import type { ProjectScript, SetUpState } from "../../runtime/project/port";
import { dependencyFolders, lockFileGlobs, lockFiles } from "../dependencies";
import { relocate } from "./relocate";
import { unshare } from "./unshare";

/** The boards of two folders in one repository share a spare, and the same command sets up another part of it for each. */
interface Recipe extends ProjectScript {
  folder: string;
}

export const lockFileSpecs = lockFileGlobs.map((glob) => `:(glob)**/${glob}`);

export async function setUpState(path: string, recipe: Recipe): Promise<SetUpState> {
  const digest = await digestOf(path, recipe);
  const { passed, failed, made = [] } = await adoptSpare(path, digest);
  if (passed === undefined) return "missing";
  if (passed === digest && made.every((entry) => existsSync(join(path, entry)))) return "current";
  return failed === digest ? "broken" : "outdated";
}

/** If the worktree was the spare, its set-up becomes the task's own as far as it holds. Resolves with the record. */
async function adoptSpare(path: string, digest: string): Promise<SetUpRecord> {
  const record = await readSetUp(path);
  const { ahead, passed, made = [] } = record;
  if (!ahead) return record;
  await relocate(path, ahead);
  const holds =
    passed === digest && (isOnlyPackages(made) || ahead.commit === (await git(path, ["rev-parse", "HEAD"])));
  await noteSetUp(path, { ahead: undefined, passed: holds ? passed : undefined, madeAt: Date.now() });
  return readSetUp(path);
}

export async function setUp(path: string, recipe: Recipe, run: () => Promise<boolean>): Promise<void> {
  const [{ passed, made: madeBefore = [] }, before] = await Promise.all([readSetUp(path), statusOf(path)]);
  // An install that is cut short leaves less than there was.
  if (passed) await noteSetUp(path, { passed: "" });
  const madeFrom = await fileTime(path);
  const hasPassed = await run();

  // Afterwards, since an install may write its lock file.
  const [digest, { ignored }] = await Promise.all([digestOf(path, recipe), statusOf(path)]);
  if (!hasPassed) return noteSetUp(path, { failed: digest });
  const made = ignored.filter(
    (entry) => madeBefore.includes(entry) || !before.ignored.includes(entry) || holdsPackages(entry),
  );
  await unshare(made.map((entry) => join(path, entry)));
  await noteSetUp(path, { passed: digest, failed: undefined, made, madeFrom, madeAt: Date.now() });
}

/** Remembers when `run` was at work, which tells its files from the agent's. */
export async function prepare<Result>(path: string, run: () => Promise<Result>): Promise<Result> {
  const from = await fileTime(path);
  const result = await run();
  // The script may have removed the worktree.
  if (!existsSync(join(path, ".git"))) return result;
  const [to, { prepared = [] }] = await Promise.all([fileTime(path), readSetUp(path)]);
  await noteSetUp(path, { prepared: [...prepared, [from, to]] });
  return result;
}

/** Anything else that a set-up makes may be built from the sources, and is then out of date at the next commit. */
export function isOnlyPackages(made: string[]): boolean {
  return made.every(holdsPackages);
}

/** What installs leave beside the packages: git hooks, Yarn's loader and cache, a Python package's metadata. */
const besidePackages = /^(\.husky|\.yarn|\.pnp\..+|.+\.egg-info)$/;

export function holdsPackages(entry: string): boolean {
  return entry.split("/").some((name) => dependencyFolders.includes(name) || besidePackages.test(name));
}

/** Changes when the set-up has to run again. */
export async function digestOf(path: string, { folder, command, env }: Recipe): Promise<string> {
  const listed = await gitList(path, [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
    "--",
    ...lockFileSpecs,
  ]);
  const hash = createHash("sha256").update(JSON.stringify([folder, command, env]));
  for (const file of lockFiles([...new Set(listed)]).sort()) {
    hash.update(`\0${file}\0`).update(await readFile(join(path, file)).catch(() => ""));
  }
  return hash.digest("hex");
}
