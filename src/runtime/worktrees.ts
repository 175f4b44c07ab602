import { changesMeasured, worktreeReady, worktreeRemoved } from "../engine/changes";
import { worktreeFailed } from "../engine/changes/worktree";
import { GitError } from "../git/errors";
import { childrenOf, dependenciesOf, findTask } from "../model/board";
import type { Changes, Worktree } from "../model/changes";
import type { Task } from "../model/task";
import { findColumn } from "../model/workflow";
import { stopAppAndWait } from "./app";
import type { Core } from "./core";
import { trialSettled } from "./project/accept";
import { type SetUpNeed, setUp, setUpDue } from "./project/set-up";
import { findPorts, givePorts } from "./project/task-ports";
import { tearDown } from "./project/teardown";
import { suspendAndWait } from "./sessions";

/** Where a task's agents and scripts run. Its worktree is created if it is missing, and set up if that is due. */
export function directoryOf(
  core: Core,
  identifier: string,
  signal: AbortSignal,
  need: SetUpNeed = "wanted",
): Promise<string> {
  const { validates } = core.task(identifier);
  if (validates) return directoryOf(core, validates, signal, need);
  return core.lanes.run(`worktree ${identifier}`, async () => {
    await trialSettled(core, signal);
    const task = core.task(identifier);
    // An agent can work without ports of its own.
    const finding = findPorts(core, identifier).catch((error) => void core.report(error));
    if (!hasOwnDirectory(core, task)) return givePorts(core, identifier, await finding).then(() => core.folder);

    const [worktree, port] = await Promise.all([ensure(core, task), finding]);
    // The ports share a save with the worktree, since each save is part of every start.
    const ready = (isSetUp: boolean): Promise<unknown> =>
      core.state.record(worktreeReady, { task: identifier, worktree: { ...worktree, setUp: isSetUp } });
    const due = await setUpDue(core, worktree, need);
    await Promise.all([ready(due.wasSetUp), givePorts(core, identifier, port)]);
    if (await setUp(core, identifier, worktree, due, signal)) await ready(true);
    return worktree.cwd;
  });
}

/** Lets git look around while a move that will start an agent is still being saved. */
export function expectWorktree(core: Core, move: { task: string; column: string }): void {
  const task = findTask(core.state.board, move.task);
  const startsAgent = findColumn(core.config.workflow.columns, move.column)?.autoSpawn;
  const isInControl = core.state.status.owned && core.ports.host.isTrusted();
  if (isInControl && startsAgent && task && !task.worktree && hasOwnDirectory(core, task)) {
    core.ports.worktrees.expect(core.settings);
  }
}

/** Resolves with the ref that unlanded work was saved under. */
export async function removeWorktree(
  core: Core,
  task: string,
  { deleteBranch }: { deleteBranch: boolean },
  signal: AbortSignal,
): Promise<string | undefined> {
  if (!core.task(task).worktree) return undefined;
  await Promise.all([suspendAndWait(core, task, signal), stopAppAndWait(core, task)]);
  return core.lanes.run(`worktree ${task}`, async () => {
    await tearDown(core, task, signal);
    const saved = await core.ports.worktrees.remove(core.task(task), { deleteBranch }, core.settings);
    await core.state.record(worktreeRemoved, { task, deleteBranch, saved });
    return saved;
  });
}

/** Counts a task's changes and puts them on its card. Undefined if it has no worktree. */
export function measure(core: Core, task: string): Promise<(Changes & { paths: string[] }) | undefined> {
  return core.lanes.run(`worktree ${task}`, async () => {
    const worktree = findTask(core.state.board, task)?.worktree;
    if (!worktree?.path) return undefined;
    const { paths, ...changes } = await core.ports.worktrees.changes(worktree);
    await core.state.record(changesMeasured, { task, changes });
    return { ...changes, paths };
  });
}

/** An outside agent works in a checkout of its own choosing, and a goal has no work of its own. */
export function hasOwnDirectory({ settings }: Core, task: Task): boolean {
  return (
    task.worktree?.path !== undefined || (settings.worktree.enabled && !task.claim?.external && task.type !== "goal")
  );
}

/** The other failures have a nearer way out than giving up worktrees, such as naming another base. */
const unavailable: GitError["code"][] = ["notInstalled", "noRepository", "noCommit", "failed"];

async function ensure(core: Core, task: Task): Promise<Worktree & { path: string; cwd: string }> {
  const { worktrees, project } = core.ports;
  const copyFiles = await project.filesToCopy(core.settings);
  const settings = { ...core.settings, worktree: { ...core.settings.worktree, copyFiles } };
  try {
    const worktree = await worktrees.ensure(task, foundationsOf(core, task), settings);
    await project
      .copyFiles(worktree.path, copyFiles, { isNew: !task.worktree?.path })
      .catch((error) => core.report(error));
    return worktree;
  } catch (error) {
    const isUnavailable = error instanceof GitError && unavailable.includes(error.code);
    await core.state.record(worktreeFailed, { task: task.identifier, isUnavailable });
    throw error;
  }
}

/** The tasks whose work this one starts from. A goal's work is that of its children. */
function foundationsOf({ state: { board } }: Core, task: Task): Task[] {
  return dependenciesOf(board, task)
    .flatMap((identifier) => findTask(board, identifier) ?? [])
    .flatMap((dependency) => (dependency.type === "goal" ? childrenOf(board, dependency) : [dependency]));
}
