import { setTimeout as sleep } from "node:timers/promises";
import type { Strategy } from "../../model/changes";
import { Lanes } from "../../runtime/lanes";
import { baseFor, baseTip, branchToLandOn, recordLanding } from "../base";
import { mergeCommits } from "../commits";
import { GitError } from "../errors";
import { git, treeOf } from "../git";
import { commitLeftovers, type Workplace } from "../leftovers";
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

export interface LandingOrder<Failure> extends Workplace {
  strategy: Strategy;
  /** Called before each try touches the worktree, and just before the base moves. It throws to call the landing off. */
  confirm(step: "combine" | "advance"): Promise<void>;
  /** True also if there are no gates. */
  hasPassed(tree: string): boolean;
  /** Runs the gates in the worktree, which holds exactly `tree`. Resolves with nothing if they pass. */
  check(tree: string): Promise<Failure | undefined>;
  /**
   * Called with the reason when the landing starts to wait for the user to finish a merge, a rebase or the like on the
   * base. Without it nobody would see why, so the landing is refused.
   */
  onWait?(reason: string): void | Promise<void>;
}

type Landing<Failure> =
  /**
   * The base went `from` one commit `to` another, or to the same if it already held it all. `tree` is the task's own.
   */
  | { outcome: "landed"; from: string; to: string; tree: string }
  /** The worktree is left in the middle of merging the base, or these files have conflict markers in them. */
  | { outcome: "conflict"; files: string[] }
  | { outcome: "failed"; failure: Failure };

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
    await order.confirm("combine");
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
  if (marked.length > 0) return { outcome: "conflict", files: marked };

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
  await order.confirm("advance");
  signal?.throwIfAborted();
  await recordLanding(path, to, head);
  const hasMoved = await advanceBase(repository, { base: order.base, from: tip, to, hookLimitMs });
  return hasMoved ? { outcome: "landed", from: tip, to, tree: own } : undefined;
}
