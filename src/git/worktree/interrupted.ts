import { randomUUID } from "node:crypto";
import { readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve as resolvePath } from "node:path";
import { internalCommit } from "../commits";
import { git, gitList, resolve } from "../git";
import type { Repository } from "../repository";
import type { Snapshot } from "../saved-work";

/**
 * In the middle of a rebase or a bisection, HEAD has only some of the commits. This is the work as an abort would leave
 * it, with the edits made since to files that the missing commits do not touch. The state halfway is a further parent.
 */
export async function beforeInterruption(repository: Repository, path: string, now: Snapshot): Promise<Snapshot> {
  const { checkout } = repository;
  const record = await recordOf(repository, path);
  const noted = async (...files: string[]): Promise<string | undefined> => {
    const name = record && (await Promise.all(files.map((file) => textOf(join(record, file))))).find(Boolean);
    return name && resolve(checkout, `${name}^{commit}`);
  };
  const start = await noted("rebase-merge/orig-head", "rebase-apply/orig-head", "BISECT_START");
  if (!start) return now;
  const [head = ""] = now.parents;
  const stashed = (await noted("rebase-merge/autostash", "rebase-apply/autostash")) ?? start;
  const halfway = await internalCommit(checkout, { tree: now.tree, parents: [head], message: "Halfway through" });
  return { tree: await withEdits(checkout, stashed, head, now.tree), parents: [start, ...now.parents, halfway] };
}

async function withEdits(checkout: string, start: string, head: string, edited: string): Promise<string> {
  const compare = ["diff-tree", "-r", "-z", "--no-renames"];
  const missing = new Set(await gitList(checkout, [...compare, "--name-only", head, start]));
  const fields = (await gitList(checkout, [...compare, head, edited])).values();
  let input = "";
  for (const field of fields) {
    const [, mode, , object] = field.split(" ");
    const file = fields.next().value ?? "";
    if (!missing.has(file)) input += `${mode} ${object}\t${file}\0`;
  }
  const index = join(tmpdir(), `jidoka-index-${randomUUID()}`);
  const options = { env: { GIT_INDEX_FILE: index }, config: ["core.splitIndex=false", "core.sparseCheckout=false"] };
  try {
    await git(checkout, ["read-tree", start], options);
    if (input) await git(checkout, ["update-index", "-z", "--index-info"], { ...options, input });
    return await git(checkout, ["write-tree"], options);
  } finally {
    await rm(index, { force: true });
  }
}

/** The worktree's own git folder, which outlives a worktree that was deleted by hand. */
async function recordOf({ common }: Repository, path: string): Promise<string | undefined> {
  for (const name of await readdir(join(common, "worktrees")).catch(() => [])) {
    const record = join(common, "worktrees", name);
    if (dirname(resolvePath(record, await textOf(join(record, "gitdir")))) === path) return record;
  }
  return undefined;
}

async function textOf(file: string): Promise<string> {
  return (await readFile(file, "utf8").catch(() => "")).trim();
}
