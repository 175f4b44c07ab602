import * as z from "zod";
import type { Check } from "../../model/changes";
import { askCli, type Session } from "./forge";

const text = z.string().nullish();

/** A check run has a name and a conclusion; a commit status, the older kind, has a context and a state. */
export const listedCheckSchema = z.object({
  name: text,
  workflowName: text,
  context: text,
  conclusion: text,
  state: text,
  detailsUrl: text,
  targetUrl: text,
  startedAt: text,
  completedAt: text,
});
type ListedCheck = z.infer<typeof listedCheckSchema>;

/** GitHub lists every run on the commit, so a failure stays in the list after a rerun has passed. */
export function currentChecks(listed: ListedCheck[]): Check[] {
  return listed
    .filter((check) => !listed.some((other) => supersedes(other, check)))
    .map((check) => ({
      name: check.name || check.context || "check",
      state: stateOf(check),
      url: check.detailsUrl || check.targetUrl || undefined,
    }));
}

function stateOf({ conclusion, state }: ListedCheck): Check["state"] {
  const result = (conclusion || state || "PENDING").toUpperCase();
  if (["SUCCESS", "NEUTRAL", "SKIPPED"].includes(result)) return "passed";
  return ["PENDING", "EXPECTED"].includes(result) ? "pending" : "failed";
}

function supersedes(later: ListedCheck, earlier: ListedCheck): boolean {
  const isSame = (["name", "workflowName", "context"] as const).every((key) => later[key] === earlier[key]);
  const start = (check: ListedCheck): number =>
    timeOf(check.startedAt) ?? (stateOf(check) === "pending" ? Infinity : 0);
  if (!isSame || start(later) <= start(earlier)) return false;
  if (earlier.context || earlier.conclusion?.toUpperCase() === "CANCELLED") return true;
  // Runs that overlap are for two events, such as the push and the pull request, and both count.
  return stateOf(earlier) !== "pending" && start(later) >= (timeOf(earlier.completedAt) ?? 0);
}

/** gh gives the year 1 for what has not happened. */
function timeOf(written: string | null | undefined): number | undefined {
  const time = Date.parse(written ?? "");
  return time > 0 ? time : undefined;
}

const runsSchema = z.object({
  workflow_runs: z.array(z.object({ name: text, event: text, conclusion: text, html_url: text, run_started_at: text })),
});
const statusesSchema = z.object({ statuses: z.array(z.object({ context: text, state: text, target_url: text })) });

/** For a token that may not read check runs, as no fine-grained one may. Workflow runs and statuses have permissions of their own. */
export async function checksWithoutCheckRuns(
  pullRequest: string,
  head: string,
  session: Session,
): Promise<{ checks: Check[]; problem: string }> {
  const { host, pathname } = new URL(pullRequest);
  const repository = pathname.split("/").slice(1, 3).join("/");
  const ask = <Answer>(path: string, schema: z.ZodType<Answer>): Promise<Answer | undefined> =>
    askCli("gh", ["api", `repos/${repository}/${path}`, `--hostname=${host}`], session, schema).catch(() => undefined);
  const runs = await ask(`actions/runs?head_sha=${head}&per_page=100`, runsSchema);
  const statuses = await ask(`commits/${head}/status?per_page=100`, statusesSchema);
  const checks = currentChecks([
    ...(runs?.workflow_runs ?? []).map(({ name, event, conclusion, html_url, run_started_at }) => ({
      name,
      workflowName: event,
      conclusion,
      detailsUrl: html_url,
      startedAt: run_started_at,
    })),
    ...(statuses?.statuses ?? []).map(({ target_url, ...status }) => ({ ...status, targetUrl: target_url })),
  ]);
  const lacking = [...(runs ? [] : ["Actions"]), ...(statuses ? [] : ["Commit statuses"])];
  const remedy = lacking.length > 0 ? `Give it read access to ${lacking.join(" and ")}, or run` : "To see all, run";
  return {
    checks,
    problem: `gh's token cannot read check runs, so some checks may be missing. ${remedy} \`gh auth login\`.`,
  };
}
