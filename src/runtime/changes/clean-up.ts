import { existsSync } from "node:fs";
import { basename } from "node:path";
import { setUpSource } from "../../engine/runs";
import { GitError } from "../../git/errors";
import { openRepository } from "../../git/repository";
import { pruneLooseFiles } from "../../git/saved-work";
import { discard, trashName } from "../../git/worktree/blank";
import { erase } from "../../git/worktree/folders";
import { listOrphans, removeOrphan, taskOf } from "../../git/worktree/orphans";
import { sizeOf } from "../../git/worktree/size";
import { listTrash, listUnused } from "../../git/worktree/spare";
import { type Board, findTask } from "../../model/board";
import type { ChangeResults, WorktreeUse } from "../../model/change-operations";
import { isUnlanded } from "../../model/changes";
import { messageOf } from "../../model/refusal";
import type { Task } from "../../model/task";
import { isActive } from "../../model/workflow";
import type { Core } from "../core";
import type { Follower } from "../followers";
import { measure, removeWorktree } from "../worktrees";
import { largeFilesIn, nameLargeFiles } from "./large-files";
import { soon } from "./soon";

function stateOf(core: Core, task: Task): WorktreeUse["state"] {
  const isValidated = core.state.board.tasks.some(
    ({ validates, archived }) => validates === task.identifier && !archived,
  );
  const isUsed = task.session?.process ?? task.checking ?? task.arriving ?? task.landing;
  if (isUsed || isValidated || isActive(core.column(task.column).role)) return "active";
  return task.archived && !isUnlanded(task) ? "landed" : "unlanded";
}

export async function listWorktrees(core: Core): Promise<WorktreeUse[]> {
  core.requireControl("Looking at worktrees");
  const uses: WorktreeUse[] = [];
  for (const { identifier: task, worktree } of core.state.board.tasks) {
    if (!worktree?.path || !existsSync(worktree.path)) continue;
    await measure(core, task).catch(() => {});
    uses.push({ task, ...(await describe(core, worktree.path, stateOf(core, core.task(task)))) });
  }
  const repository = await openRepository(core.folder);
  for (const path of await listUnused(repository, core.settings)) uses.push(await describe(core, path, "spare"));
  const known = (): string[] => core.state.board.tasks.flatMap(({ worktree }) => worktree?.path ?? []);
  const orphans = (await listOrphans(repository, known())).filter(
    (path) => !known().includes(path) && !isBeingMade(core, path),
  );
  for (const path of [...orphans, ...(await listTrash(repository, core.settings))]) {
    uses.push(await describe(core, path, "orphaned"));
  }
  return uses;
}

async function describe(core: Core, path: string, state: WorktreeUse["state"]): Promise<WorktreeUse> {
  const large = state === "active" || state === "spare" ? [] : await largeFilesIn(core, path);
  return { path, bytes: await sizeOf(path), state, ...(large.length > 0 && { large }) };
}

/** A card learns of its worktree only once that is complete. */
function isBeingMade(core: Core, path: string): boolean {
  const task = findTask(core.state.board, taskOf(path));
  return !!task && !task.worktree?.path && !!(task.arriving ?? task.checking ?? task.slot ?? task.landing);
}

export async function cleanUp(core: Core, paths: string[] | undefined): Promise<ChangeResults["cleanUpWorktrees"]> {
  const uses = await listWorktrees(core);
  const unknown = paths?.filter((path) => !uses.some((use) => use.path === path)) ?? [];
  const removed: WorktreeUse[] = [];
  const problems = unknown.map((path) => `${path} is not one of this board's worktrees.`);
  for (const use of uses.filter(({ path, state }) => paths?.includes(path) ?? state === "landed")) {
    try {
      await (use.task ? removeIdle(core, use.task) : removeUnowned(core, use));
      removed.push(use);
    } catch (error) {
      problems.push(messageOf(error));
    }
  }
  await pruneLooseFiles(await openRepository(core.folder)).catch((error) => problems.push(messageOf(error)));
  return { removed, problems };
}

async function removeUnowned(core: Core, { path, state }: WorktreeUse): Promise<void> {
  const repository = await openRepository(core.folder);
  if (state === "spare") return discard(repository, path);
  if (trashName.test(basename(path))) return erase(path);
  await nameLargeFiles(core, path);
  const saved = await removeOrphan(repository, path, core.settings);
  if (saved) core.ports.host.log(`The work in ${path} is saved as ${saved}`);
}

async function removeIdle(core: Core, task: string): Promise<void> {
  const state = stateOf(core, core.task(task));
  if (state === "active") throw new Error(`${task} is in progress, so its worktree stays.`);
  const options = { deleteBranch: state === "landed" };
  await core.jobs.start({ id: `clean up ${task}`, task }, async (signal) => {
    await nameLargeFiles(core, core.task(task).worktree?.path);
    await removeWorktree(core, task, options, signal);
  });
}

/** With `jidoka.land.cleanUp`, a task that is done and has landed loses its worktree. Each is tried once. */
export const followLanded: Follower = (core) => {
  const tried = new Set<string>();
  const remove = async (task: string): Promise<void> => {
    await measure(core, task);
    // Nobody is there to be asked, so a worktree with files that cannot be saved waits for Clean Up.
    const large = await largeFilesIn(core, core.task(task).worktree?.path);
    if (large.length === 0 && stateOf(core, core.task(task)) === "landed") await removeIdle(core, task);
  };
  return () => {
    if (!core.settings.land.cleanUp) return;
    for (const task of core.state.board.tasks) {
      if (!task.worktree?.path || !task.landed || !task.archived) continue;
      const key = `${task.identifier} ${task.doneAt} ${task.landed.tree}`;
      if (tried.has(key) || stateOf(core, task) !== "landed") continue;
      tried.add(key);
      core.detach(remove(task.identifier));
    }
  };
};

/** Keeps a spare worktree ready, and current. A board that is only looked at gets none. */
export const followSpare: Follower = (core, signal) => {
  /** Grows when a task is created, is started or lands. */
  const use = (): number => {
    const { tasks } = core.state.board;
    return tasks.reduce((sum, { worktree, landed }) => sum + 1 + Number(!!worktree?.path) + Number(!!landed), 0);
  };
  const isSettingUp = ({ runs }: Task): boolean =>
    runs.some((run) => run.source === setUpSource && run.outcome === "running");
  let before = { use: use(), conclusion: core.trial?.conclusion };
  // The delay keeps the checkout from competing with the agent that has just started.
  const makeSoon = soon(core, signal, 1500, async () => {
    const isQuiet = ({ tasks }: Board): boolean => !tasks.some(isSettingUp) && (!core.trial || !!core.trial.conclusion);
    await core.state.until(isQuiet, signal);
    const { enabled, keepSpare: isWanted } = core.settings.worktree;
    if (!enabled || !isWanted) return;
    try {
      await core.ports.project.keepSpare(core.settings, signal);
    } catch (error) {
      // Starting a task meets the same problem, and explains it on the card.
      if (!(error instanceof GitError)) throw error;
    }
  });
  return () => {
    const now = { use: use(), conclusion: core.trial?.conclusion };
    if (now.use > before.use || now.conclusion !== before.conclusion) makeSoon();
    before = now;
  };
};
