import { existsSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "../../model/settings";
import { Lanes } from "../../runtime/lanes";
import { git, gitList } from "../git";
import { Lookahead } from "../lookahead";
import { exclusively, isOwnWorktree, ownName, type Repository, worktreeRoot } from "../repository";
import { addBlank, blankName, discard, ensureRoot, trashName } from "./blank";
import { readSetUp } from "./set-up-record";
import { chooseBase } from "./start-point";
import { statusOf } from "./status";

/** Below this a checkout is so quick that a spare would only be clutter. */
const worthwhileFiles = 1000;
const lanes = new Lanes();
const inspections = new Lookahead<string | undefined>();
const abandonedAfterMs = 60 * 60 * 1000;

export function sparePath(root: string): string {
  return join(root, ".spare");
}

/** The set-up that a spare gets ahead of time. */
export interface Preparation {
  /** Whether the spare's set-up is the one that a worktree at `tip` needs. */
  isCurrent(spare: string, tip: string): Promise<boolean>;
  /** If it rejects, there is no spare. */
  run(blank: string): Promise<void>;
}

/** Makes a worktree ahead of time, so that the next task only has to rename it. */
export function keepSpare(repository: Repository, settings: Settings, preparation?: Preparation): Promise<void> {
  return lanes.run(repository.common, async () => {
    const spare = sparePath(worktreeRoot(repository, settings));
    const isSetUp = (await isOwnWorktree(repository, spare)) && (await readSetUp(spare)).ahead !== undefined;
    if (existsSync(spare) && !preparation && !isSetUp) return;
    const { tip } = await chooseBase(repository, settings.worktree.baseBranch);
    if (existsSync(spare) && ((await preparation?.isCurrent(spare, tip)) || !(await retire(repository, spare)))) return;
    if (!preparation) {
      const files = await gitList(repository.checkout, ["ls-tree", "-r", "--name-only", "-z", tip]);
      if (files.length < worthwhileFiles) return;
    }
    const root = await ensureRoot(repository, settings);
    const blank = await addBlank(repository, root, tip);
    await preparation?.run(blank).catch(async (error: unknown) => {
      await discard(repository, blank);
      throw error;
    });
    await becomeSpare(repository, blank);
  });
}

/** Makes a blank worktree that has been set up the spare, in place of the one that there is. */
export function replaceSpare(repository: Repository, blank: string): Promise<void> {
  return lanes.run(repository.common, async () => {
    await retire(repository, sparePath(dirname(blank)));
    await becomeSpare(repository, blank);
  });
}

async function becomeSpare(repository: Repository, blank: string): Promise<void> {
  const root = dirname(blank);
  // Git reads every file that is as new as the index, each time. An index from a later second spares it that.
  await sleep(1000);
  await git(blank, ["update-index", "--refresh", "--force-write-index"], { answers: [1] });
  // `--force` takes the place of a spare whose folder was deleted by hand.
  const move = ["worktree", "move", "--force", blank, sparePath(root)];
  const isKept = await exclusively(repository, async () => {
    // Another window may have been quicker, and git would move this one into that one.
    if (existsSync(sparePath(root))) return false;
    await git(repository.checkout, move);
    return true;
  });
  if (!isKept) await discard(repository, blank);
}

/** Removes a spare that is out of date. False if somebody has worked in it, or a task has taken it meanwhile. */
async function retire(repository: Repository, spare: string): Promise<boolean> {
  const root = await realpath(dirname(spare));
  const aside = join(root, blankName());
  const isAside = await exclusively(repository, async () => {
    inspections.take(root);
    if (!(await inspect(repository, root))) return false;
    // Deleting its packages takes time, in which no task must take it.
    await git(repository.checkout, ["worktree", "move", sparePath(root), aside]);
    return true;
  });
  if (isAside) await discard(repository, aside);
  return isAside;
}

/** Looking at every file of the spare is most of the cost of taking it. */
export async function inspectAhead(repository: Repository, settings: Settings): Promise<void> {
  const root = await realpath(worktreeRoot(repository, settings));
  await exclusively(repository, () => inspections.start(root, inspect(repository, root)));
}

/** The commit that the spare is at, if there is one and nobody has touched its files. */
export function inspectSpare(repository: Repository, root: string): Promise<string | undefined> {
  return inspections.take(root) ?? inspect(repository, root);
}

async function inspect(repository: Repository, root: string): Promise<string | undefined> {
  const path = sparePath(root);
  if (!(await isOwnWorktree(repository, path))) return undefined;
  const [{ commit, isDetached, dirty, ignored }, { made = [] }] = await Promise.all([statusOf(path), readSetUp(path)]);
  return isDetached && dirty.length === 0 && ignored.every((entry) => made.includes(entry)) ? commit : undefined;
}

/** The folders of worktrees whose deletion was cut short. Their work was saved before it began. */
export async function listTrash(repository: Repository, settings: Settings): Promise<string[]> {
  const root = worktreeRoot(repository, settings);
  return (await readdir(root).catch(() => [])).filter((name) => trashName.test(name)).map((name) => join(root, name));
}

/** The spare, and blank worktrees that a crash left half made. */
export async function listUnused(repository: Repository, settings: Settings): Promise<string[]> {
  const root = worktreeRoot(repository, settings);
  const unused: string[] = [];
  for (const name of await readdir(root).catch(() => [])) {
    const path = join(root, name);
    const isAbandoned = ownName.test(name) && (await stat(path)).mtimeMs < Date.now() - abandonedAfterMs;
    if ((isAbandoned || path === sparePath(root)) && (await isOwnWorktree(repository, path))) unused.push(path);
  }
  return unused;
}
