import { addRevert, pendingRevert, refuseIfNotRevertible, revertBrief } from "../../engine/tasks/revert";
import { meaningOf } from "../../git/base";
import type { Range } from "../../git/diff";
import { git, resolve } from "../../git/git";
import { openRepository, type Repository } from "../../git/repository";
import { branchOff, reverse } from "../../git/revert";
import { slugOf } from "../../git/worktree/names";
import { chooseBase } from "../../git/worktree/start-point";
import { landingsOf, type PastLanding } from "../../model/changes";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Core } from "../core";
import { directoryOf, measure } from "../worktrees";

/** Resolves with the card that holds the reverse of what the task has landed. The base changes when that card lands. */
export function revert(core: Core, identifier: string, parent?: AbortSignal): Promise<string> {
  core.requireControl("Reverting work");
  const { identifier: original } = core.task(identifier);
  return core.lanes.run(`revert ${original}`, async () => {
    const task = pendingRevert(core.state.board, core.task(original))?.identifier ?? (await addCard(core, original));
    await core.jobs.start({ id: `revert ${task}`, task, parent }, (signal) => directoryOf(core, task, signal));
    await measure(core, task);
    return task;
  });
}

/** The branch comes first, so that no crash leaves a revert's card with nothing in it. */
async function addCard(core: Core, task: string): Promise<string> {
  // It may have been merged by hand a moment ago.
  await measure(core, task).catch((error) => core.report(error));
  const original = core.task(task);
  refuseIfNotRevertible(original);
  if (!core.settings.worktree.enabled) throw new Refusal("A revert is made in a worktree, and those are turned off.");

  const repository = await openRepository(core.folder);
  const { checkout } = repository;
  const standing = [...landingsOf(original).entries()].filter(([, { revertedBy }]) => !revertedBy).reverse();
  const asked = standing[0]?.[1].base;
  const onBase = standing.filter(([, { base = asked }]) => base === asked);
  const { base, tip } = await localBase(
    repository,
    asked ?? (original.baseBranch || core.settings.worktree.baseBranch),
  );
  const ranges = await Promise.all(onBase.map(([, landing]) => rangeOf(checkout, original, landing)));
  const reversal = await reverse(checkout, tip, ranges);
  if (!reversal) {
    const causes = "It has been taken out already, or was merged elsewhere and has not been pulled";
    throw new Refusal(`${base} does not have ${task}'s work, so there is nothing to revert. ${causes}.`, "conflict");
  }

  const landings = onBase.slice(0, reversal.count).map(([at]) => at);
  const brief = revertBrief(original, base, landings.length < standing.length);
  const branch = await branchOff(repository, reversal, {
    prefix: core.settings.worktree.branchPrefix,
    slug: `revert-${slugOf(original)}`,
    message: `${brief.title}\n\n${brief.description}`,
  });
  try {
    return await core.state.command(addRevert, { ...brief, task, landings, worktree: { branch, base, asked: base } });
  } catch (error) {
    await git(checkout, ["update-ref", "-d", `refs/heads/${branch}`]);
    throw error;
  }
}

/** Work whose base is `origin/main` lands on `main`. */
async function localBase(repository: Repository, asked: string): Promise<{ base: string; tip: string }> {
  const { base } = await chooseBase(repository, asked.trim());
  return chooseBase(repository, (await meaningOf(repository.checkout, base)).branch ?? base);
}

async function rangeOf(checkout: string, { identifier }: Task, landing: PastLanding): Promise<Range> {
  const { from, to: tree } = landing.commits ?? { from: landing.from, to: landing.tree };
  if (from && (await resolve(checkout, `${from}^{tree}`)) && (await resolve(checkout, `${tree}^{tree}`))) {
    return { from, tree };
  }
  const cause = from ? "git no longer has the files as they landed" : "it was merged elsewhere, from an unknown commit";
  throw new Refusal(`${identifier} cannot be reverted here: ${cause}. Use git revert.`, "missing");
}
