import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Workplace } from "../model/landing";
import { mergeCommits } from "./commits";
import { explainFailure, GitError } from "./errors";
import { git, gitList, resolve } from "./git";
import { refuseNestedRepositories } from "./links";
import { hasNewMarkers, textOf } from "./markers";
import { stageAll } from "./staging";
import { catchUpSubmodules } from "./submodules";
import { findHooks, hookRefusal, runWithHooks } from "./user-hooks";

/**
 * The conflicts in a worktree that nobody has settled. Editing the markers out of a text file settles it. Any other
 * conflict looks like one side's version, so it is settled only by `git add` or `git rm`.
 */
export async function unresolvedFiles(path: string): Promise<string[]> {
  const unmerged = await gitList(path, ["diff-files", "--name-only", "--diff-filter=U", "-z"]);
  const merging = await resolve(path, "MERGE_HEAD");
  const merge = merging ? await mergeCommits(path, "HEAD", merging) : undefined;
  const unresolved: string[] = [];
  for (const file of new Set([...unmerged, ...(merge?.conflicts ?? [])])) {
    const isMarked = (text: string): Promise<boolean> =>
      hasNewMarkers(path, file, text, [`HEAD:${file}`, merging ? `${merging}:${file}` : `:3:${file}`]);
    const hadMarkers = async (): Promise<boolean> =>
      merge ? isMarked(await textOf(path, `${merge.tree}:${file}`)) : isMergedByLine(path, file);
    const text = await readFile(join(path, file), "utf8").catch(() => "");
    if ((await isMarked(text)) || (unmerged.includes(file) && !(await hadMarkers()))) unresolved.push(file);
  }
  return unresolved;
}

/** For a conflict that a stash, a cherry-pick or a patch left, of which the index is the only record. */
async function isMergedByLine(path: string, file: string): Promise<boolean> {
  const stages = await gitList(path, ["ls-files", "--unmerged", "-z", "--", file], {
    env: { GIT_LITERAL_PATHSPECS: "1" },
  });
  if (stages.filter((entry) => /^100\d+ \w+ [23]\t/.test(entry)).length < 2) return false;
  const [, , driver = ""] = await gitList(path, ["check-attr", "-z", "merge", "--", file]);
  const sides = await Promise.all([2, 3].map((stage) => textOf(path, `:${stage}:${file}`)));
  return ["unspecified", "set", "text"].includes(driver) && !sides.some((side) => side.includes("\0"));
}

/**
 * Commits all that is uncommitted, through the user's git hooks and signing. If conflicts are in the way it commits
 * nothing and resolves with their files.
 */
export async function commitLeftovers({ path, base, message, signal, hookLimitMs }: Workplace): Promise<string[]> {
  await refuseIfUnfit(path, base);
  const conflicts = await unresolvedFiles(path);
  if (conflicts.length > 0) return conflicts;
  await catchUpSubmodules(path);
  await refuseNestedRepositories(path);
  await stageAll(path);
  const isMerging = await resolve(path, "MERGE_HEAD");
  if (!isMerging && !(await git(path, ["diff-index", "--cached", "--name-only", "HEAD", "--"]))) return [];

  const text = isMerging ? ["--no-edit", "--cleanup=strip"] : ["--file=-", "--cleanup=whitespace"];
  const { config } = await findHooks(path);
  const options = { input: `${message}\n`, signal, hookLimitMs, config, answers: [1] };
  const { exitCode, errors, refusedBy } = await runWithHooks(path, ["commit", ...text], options);
  if (exitCode === 0) return [];
  throw refusedBy ? hookRefusal(refusedBy, "the commit", errors, true) : explainFailure("commit", errors, path);
}

async function refuseIfUnfit(path: string, base: string): Promise<void> {
  const asked = ["--git-path", "rebase-merge", "--git-path", "rebase-apply", "--symbolic-full-name", "HEAD"];
  const answers = await gitList(path, ["rev-parse", "--path-format=absolute", ...asked]);
  if (answers.pop() === `refs/heads/${base}`) {
    throw new GitError("busy", `${path} is on ${base} itself, where a commit would skip the gates. Switch it back.`);
  }
  if (answers.some((state) => existsSync(state))) {
    throw new GitError("busy", `A rebase is under way in ${path}. Finish it, or run git rebase --abort there.`);
  }
}
