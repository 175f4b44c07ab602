import type { Workplace } from "../../model/landing";
import { baseFor, baseTip } from "../base";
import { explainFailure } from "../errors";
import { git } from "../git";
import { commitLeftovers, unresolvedFiles } from "../leftovers";
import { updateSubmodules } from "../submodules";
import { runWithHooks } from "../user-hooks";

/**
 * Merges the base into the task's worktree. Resolves with the files that conflict, which are left with their markers.
 */
export async function updateFromBase(workplace: Workplace): Promise<string[]> {
  const { path, base, hookLimitMs } = workplace;
  const earlier = await commitLeftovers(workplace);
  if (earlier.length > 0) return earlier;
  const source = await baseFor(path, await baseTip(path, base), await git(path, ["rev-parse", "HEAD"]));
  // The commit hooks have their say if this commit is ever to reach the base, which after a squash it is not.
  const merge = [
    "merge",
    "--ff",
    "--commit",
    "--no-squash",
    "--no-edit",
    "--no-verify",
    `--message=Merge branch '${base}'`,
    source,
  ];
  // A resolution that rerere remembers would settle a conflict without anyone seeing it.
  const { exitCode, errors } = await runWithHooks(path, merge, {
    hookLimitMs,
    answers: [1],
    config: ["rerere.enabled=false"],
  });
  await updateSubmodules(path);
  if (exitCode === 0) return [];
  const conflicts = await unresolvedFiles(path);
  if (conflicts.length === 0) throw explainFailure("merge", errors, path);
  return conflicts;
}
