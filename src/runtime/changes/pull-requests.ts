import { checksAdvice } from "../../engine/changes/advice";
import { pullRequestRead } from "../../engine/changes/pull-request";
import { sendToAgent } from "../../engine/sessions/actions";
import type { Session } from "../../git/forge/forge";
import { forgeOf } from "../../git/forge/pull-requests";
import { resolve } from "../../git/git";
import { failedChecks, type PullRequest } from "../../model/changes";
import { messageOf, Refusal } from "../../model/refusal";
import type { Core } from "../core";
import type { Follower } from "../followers";

const mostLogs = 3;
/** A pull request that does not change is looked at ever less often, down to this fraction of the usual rate. */
const slowest = 16;

function sessionOf(core: Core): Session {
  return { cwd: core.folder, signal: AbortSignal.timeout(60_000) };
}

export function urlOf(core: Core, task: string): string {
  core.requireControl("Reading a pull request");
  const { identifier, pullRequest } = core.task(task);
  // The address comes from the board file, and must not reach the CLI as a flag.
  if (!pullRequest?.url.match(/^https?:\/\//)) throw new Refusal(`${identifier} has no pull request.`, "missing");
  return pullRequest.url;
}

/** A forge that cannot be reached is noted on the card, and what was known stays. */
export async function readPullRequest(core: Core, task: string): Promise<void> {
  const url = urlOf(core, task);
  const event = await forgeOf(url)
    .status(url, sessionOf(core))
    .then(async ({ head, ...status }) => ({
      news: { url, ...status },
      tree: await resolve(core.folder, `${head}^{tree}`),
    }))
    .catch((error) => ({ news: { url, problem: messageOf(error) } }));
  await core.state.record(pullRequestRead, { task, ...event });
}

export async function sendChecks(core: Core, task: string): Promise<void> {
  await readPullRequest(core, task);
  const url = urlOf(core, task);
  const failing = failedChecks(core.task(task));
  if (failing.length === 0) throw new Refusal(`No check of ${url} is failing.`);
  const checks = await Promise.all(
    failing.map(async (check, index) => {
      const log =
        index < mostLogs
          ? await forgeOf(url)
              .log?.(check, sessionOf(core))
              .catch(() => "")
          : "";
      return { ...check, log: log ?? "" };
    }),
  );
  await core.state.command(sendToAgent, { task, text: checksAdvice(url, checks) });
}

/** One timer for each open pull request, and one call to a forge at a time. */
export const followPullRequests: Follower = (core, signal) => {
  const polls = new Map<string, { seen: PullRequest; timer: NodeJS.Timeout }>();
  signal.addEventListener("abort", () => {
    for (const { timer } of polls.values()) clearTimeout(timer);
  });

  function schedule(task: string, seen: PullRequest, intervals: number): void {
    clearTimeout(polls.get(task)?.timer);
    const poll = async (): Promise<void> => {
      await core.lanes.run("forge", () => readPullRequest(core, task));
      // Had anything changed, `follow` would have made a new timer by now.
      if (polls.get(task)?.timer !== timer || signal.aborted) return;
      const isRunning = !seen.problem && seen.checks?.some(({ state }) => state === "pending");
      schedule(task, seen, isRunning ? 1 : Math.min(Math.max(intervals * 2, 1), slowest));
    };
    const timer = setTimeout(() => core.detach(poll()), intervals * core.settings.land.pollSeconds * 1000).unref();
    polls.set(task, { seen, timer });
  }

  return function follow() {
    const over = new Set(polls.keys());
    for (const { identifier, pullRequest } of core.state.board.tasks) {
      if (!pullRequest || pullRequest.state === "merged" || pullRequest.state === "closed") continue;
      const isKnown = over.delete(identifier) && (pullRequest.state ?? pullRequest.problem) !== undefined;
      if (polls.get(identifier)?.seen !== pullRequest) schedule(identifier, pullRequest, isKnown ? 1 : 0);
    }
    for (const task of over) {
      clearTimeout(polls.get(task)?.timer);
      polls.delete(task);
    }
  };
};
