import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { gitList } from "../../git/git";
import { noteSetUp, readSetUp } from "../../git/worktree/set-up-record";
import { statusOf } from "../../git/worktree/status";
import type { ProjectScript, SetUpState } from "../../runtime/project/port";
import { dependencyFolders, lockFileGlobs, lockFiles } from "../dependencies";
import { adoptSpare } from "./relocate";
import { unshare } from "./unshare";

export const lockFileSpecs = lockFileGlobs.map((glob) => `:(glob)**/${glob}`);

export async function setUpState(path: string, script: ProjectScript): Promise<SetUpState> {
  const [record, digest] = await Promise.all([adoptSpare(path, isOnlyPackages), digestOf(path, script)]);
  const { passed, failed, made = [] } = record;
  if (passed === undefined) return "missing";
  if (passed === digest && made.every((entry) => existsSync(join(path, entry)))) return "current";
  return failed === digest ? "broken" : "outdated";
}

export async function setUp(path: string, script: ProjectScript, run: () => Promise<boolean>): Promise<void> {
  const [{ passed, made: madeBefore = [] }, before] = await Promise.all([readSetUp(path), statusOf(path)]);
  // An install that is cut short leaves less than there was.
  if (passed) await noteSetUp(path, { passed: "" });
  const hasPassed = await run();

  // Afterwards, since an install may write its lock file.
  const [digest, { ignored }] = await Promise.all([digestOf(path, script), statusOf(path)]);
  if (!hasPassed) return noteSetUp(path, { failed: digest });
  const made = ignored.filter(
    (entry) => madeBefore.includes(entry) || !before.ignored.includes(entry) || holdsPackages(entry),
  );
  await unshare(made.map((entry) => join(path, entry)));
  await noteSetUp(path, { passed: digest, failed: undefined, made });
}

/** Anything else that a set-up makes may be built from the sources, and is then out of date at the next commit. */
export function isOnlyPackages(made: string[]): boolean {
  return made.every(holdsPackages);
}

function holdsPackages(entry: string): boolean {
  return entry.split("/").some((name) => dependencyFolders.includes(name));
}

/** Changes when the set-up has to run again. */
export async function digestOf(path: string, { command }: ProjectScript): Promise<string> {
  const listed = await gitList(path, [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
    "--",
    ...lockFileSpecs,
  ]);
  const hash = createHash("sha256").update(command);
  for (const file of lockFiles([...new Set(listed)]).sort()) {
    hash.update(`\0${file}\0`).update(await readFile(join(path, file)).catch(() => ""));
  }
  return hash.digest("hex");
}
