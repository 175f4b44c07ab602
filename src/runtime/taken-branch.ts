import { isLifecycleGate } from "../engine/runs";
import type { Run, RunResult } from "../model/run";
import type { Core } from "./core";

/** What `checkout` and `switch`, `branch -f` and `fetch` say. Newer versions of git have "used by worktree". */
const refusals = [
  /'(.+?)' is already (?:checked out|used by worktree) at/,
  /cannot force update the branch '(.+?)' (?:checked out|used by worktree) at/,
  /refusing to fetch into branch 'refs\/heads\/(.+?)' checked out at/,
];

/** A script's result as it is, unless it ended because git kept another folder's branch from its worktree. */
export async function blameTakenBranch(
  core: Core,
  run: Pick<Run, "id" | "kind" | "source">,
  result: RunResult,
): Promise<RunResult> {
  if (result.outcome !== "failed") return result;
  const ending = (await core.outputs.read(run.id)).trimEnd().split("\n").slice(-4).join("\n");
  const branch = refusals.map((refusal) => refusal.exec(ending)?.[1]).find(Boolean);
  if (!branch) return result;
  const cause = `${result.summary}: it cannot use the branch ${branch} in a worktree, because another folder has that checked out`;
  if (!isLifecycleGate(run) || core.settings.gateDirectory === "checkout") return { ...result, summary: cause };
  const summary = `${cause}. Take that line out, or set jidoka.gateDirectory to "checkout"`;
  return { ...result, summary, needsCheckout: true };
}
