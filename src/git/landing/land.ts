import { setTimeout as sleep } from "node:timers/promises";
import type { Landing, LandingOrder } from "../../model/landing";
import { Lanes } from "../../runtime/lanes";
import { baseFor, baseTip, branchToLandOn, recordLanding } from "../base";
import { mergeCommits } from "../commits";
import { GitError } from "../errors";
import { git, treeOf } from "../git";
import { commitLeftovers } from "../leftovers";
import { refuseBrokenLinks } from "../links";
import { committedConflicts } from "../markers";
import { listCheckouts, type Repository } from "../repository";
import { copyGeneratedHooks } from "../worktree/generated-hooks";
import { advanceBase } from "./advance";
import { recoverLandings } from "./journal";
import { judgeIn } from "./judge";
import { combine } from "./strategies";
import { updateFromBase } from "./update";
import { unfinishedOn } from "./user-at-work";

const attempts = 12;
const queues = new Lanes();

/**
 * Landings on one base take turns. One from another window shows as a base that has moved, and this one starts again.
 */
export function land<Failure>(repository: Repository, order: LandingOrder<Failure>): Promise<Landing<Failure>> {
  const { base, signal } = order;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    // Cancelling a landing that is still in the queue must not wait for another task's gates.
    const leave = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", leave);
    void queues.run(`${base} ${repository.common}`, () => {
      signal?.removeEventListener("abort", leave);
      return keepTrying(repository, order).then(resolve, reject);
    });
  });
}

async function keepTrying<Failure>(repository: Repository, asked: LandingOrder<Failure>): Promise<Landing<Failure>> {
  const order = { ...asked, base: await branchToLandOn(repository, asked.base, asked.path) };
  const { base, signal } = order;
  await recoverLandings(repository);
  await copyGeneratedHooks(repository, order.path);
  const passed = new Set<string>();
  for (let attempt = 0; attempt < attempts; attempt++) {
    signal?.throwIfAborted();
    await waitForUser(repository, order);
    await order.beforeTry();
    const landing = await tryToLand(repository, order, passed);
    if (landing) return landing;
  }
  throw new GitError(
    "busy",
    `${base} or the worktree changed each time the gates ran. Land again when both are still.`,
  );
}

async function waitForUser<Failure>(repository: Repository, order: LandingOrder<Failure>): Promise<void> {
  const look = async (): Promise<string | undefined> => unfinishedOn(await listCheckouts(repository), order.base);
  const reason = await look();
  if (!reason) return;
  if (!order.onWait) throw new GitError("busy", `${reason} Finish or abort that first.`);
  await order.onWait(reason);
  do await sleep(1000, undefined, { signal: order.signal });
  while (await look());
}

/** Resolves with nothing if the base or the worktree is no longer what this try began with. */
async function tryToLand<Failure>(
  repository: Repository,
  order: LandingOrder<Failure>,
  passed: Set<string>,
): Promise<Landing<Failure> | undefined> {
  const { path, message, signal, hookLimitMs } = order;
  const agentsHead = await git(path, ["rev-parse", "HEAD"]);
  const unsettled = await commitLeftovers(order);
  if (unsettled.length > 0) return { outcome: "conflict", files: unsettled };

  const head = await git(path, ["rev-parse", "HEAD"]);
  const tip = await baseTip(path, order.base);
  const base = await baseFor(path, tip, head);
  const marked = await committedConflicts(path, base, head);
  if (marked.length > 0) return { outcome: "markers", files: marked };

  const [own, { tree, conflicts }] = await Promise.all([treeOf(path, head), mergeCommits(path, base, head)]);
  if (conflicts.length === 0) await refuseBrokenLinks(path, { from: tip, tree }, signal);
  if (conflicts.length === 0 && tree === (await treeOf(path, tip))) {
    await recordLanding(path, tip, head);
    return { outcome: "landed", from: tip, to: tip, tree: own };
  }

  const needsCheck = !passed.has(tree) && !order.hasPassed(tree);
  // The gates run in the task's worktree, since only that has its dependencies installed, and its agent to fix things.
  if (conflicts.length > 0 || (needsCheck && tree !== own)) {
    const files = await updateFromBase(order);
    return files.length > 0 ? { outcome: "conflict", files } : undefined;
  }
  if (needsCheck) {
    const failure = await order.check(tree);
    if (failure) return { outcome: "failed", failure };
    // A formatter among the gates, or an edit while they ran: they did not pass on this tree.
    if (await git(path, ["diff", "--name-only", "--ignore-submodules=dirty", head, "--"])) return undefined;
    passed.add(tree);
  }

  const judge = await judgeIn(order, head === agentsHead ? undefined : head);
  const to = await combine(path, order.strategy, { tip, base, head, tree, message }, judge);
  await order.beforeAdvance(own);
  signal?.throwIfAborted();
  await recordLanding(path, to, head);
  const hasMoved = await advanceBase(repository, { base: order.base, from: tip, to, hookLimitMs });
  return hasMoved ? { outcome: "landed", from: tip, to, tree: own } : undefined;
}
