import { randomUUID } from "node:crypto";
import { cp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { git, gitPath, runGit } from "./git";
import { stageAll } from "./staging";

/** The tree of all that is in a checkout and not ignored. Its index is not touched. */
export async function snapshotTree(checkout: string, ownIndex?: string): Promise<string> {
  const index = join(tmpdir(), `jidoka-index-${randomUUID()}`);
  const options = { env: { GIT_INDEX_FILE: index }, config: ["core.splitIndex=false", "core.safecrlf=false"] };
  try {
    // Git compares each file's time with the index's own to catch edits made in the same instant.
    await cp(ownIndex ?? (await gitPath(checkout, "index")), index, { preserveTimestamps: true });
    await stageAll(checkout, options);
    return await git(checkout, ["write-tree"], options);
  } finally {
    await rm(index, { force: true });
  }
}

export interface CommitParts {
  tree: string;
  parents: string[];
  message: string;
}

function commitTree({ tree, parents }: CommitParts): string[] {
  return ["commit-tree", tree, ...[...new Set(parents)].flatMap((parent) => ["-p", parent])];
}

/** A commit for Jidoka's own use. It needs no identity and no signing key. */
export function internalCommit(folder: string, parts: CommitParts): Promise<string> {
  const env = Object.fromEntries(
    ["AUTHOR", "COMMITTER"].flatMap((role) => [
      [`GIT_${role}_NAME`, "Jidoka"],
      [`GIT_${role}_EMAIL`, "jidoka@localhost"],
    ]),
  );
  return git(folder, commitTree(parts), { input: `${parts.message}\n`, env });
}

/** A commit in the user's name, signed if theirs are. `env` can name another author. */
export async function userCommit(folder: string, parts: CommitParts, env?: Record<string, string>): Promise<string> {
  const signs = (await git(folder, ["config", "--type=bool", "--default=false", "commit.gpgSign"])) === "true";
  return git(folder, [...commitTree(parts), ...(signs ? ["-S"] : [])], { input: `${parts.message}\n`, env });
}

interface Merge {
  /** Holds conflict markers if there are conflicts. */
  tree: string;
  conflicts: string[];
}

/** Merges two commits without a checkout. */
export async function mergeCommits(folder: string, ours: string, theirs: string): Promise<Merge> {
  const args = ["merge-tree", "--write-tree", "--name-only", "--no-messages", "-z", ours, theirs];
  const { exitCode, output } = await runGit(folder, args, { answers: [1] });
  const [tree = "", ...files] = output.toString().split("\0").filter(Boolean);
  // Some conflicts, such as a folder that both sides renamed, belong to no one file.
  return { tree, conflicts: exitCode === 1 && files.length === 0 ? ["a renamed folder"] : files };
}
