import { lstatSync } from "node:fs";
import { join } from "node:path";
import * as vscode from "vscode";
import { oneLine } from "../../agents/text";
import { changedFiles, type Range, since } from "../../git/diff";
import { openRepository, type Repository } from "../../git/repository";
import { compareWithBase } from "../../git/work";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import { StaleReview } from "../../runtime/changes/approval";
import type { Shell } from "../area";
import type { Project } from "../project";
import { requireTrust } from "../trust";
import { revisionUri } from "./revisions";

interface View {
  range: Range;
  caption: string;
  /** The worktree, if its files are the new side. They can be edited there, and have their language features. */
  path?: string;
}

/** Opens the editor's multi-file diff, and resolves with the files in it. */
export async function openChanges(project: Project, task: Task, { sinceLastRound = false } = {}): Promise<string[]> {
  requireTrust("Reviewing changes");
  const { identifier, worktree } = task;
  // A verdict is tied to the tree that the board knows, so that must be the one on screen.
  if (project.runtime.status.owned) await project.runtime.operations.refreshChanges({ task: identifier, shown: true });
  const repository = await openRepository(project.folder.uri.fsPath);
  const { range, caption, path } = await (sinceLastRound ? latestRound : wholeChange)(repository, task);
  const files = await changedFiles(repository.checkout, range);
  if (files.length === 0) throw new Refusal(`${identifier} has no ${caption}.`, "missing");

  const newSide = (file: string): vscode.Uri =>
    // A link or a submodule is shown as git holds it, not as what it leads to.
    path && lstatSync(join(path, file), { throwIfNoEntry: false })?.isFile()
      ? vscode.Uri.file(join(path, file))
      : revisionUri(project, worktree?.path, { file, id: range.tree });
  const resources = files.map(({ before, after }) => {
    const sides = [
      before && revisionUri(project, worktree?.path, { file: before, id: range.from, task: identifier }),
      after && newSide(after),
    ];
    return [sides[1] ?? sides[0], ...sides];
  });
  await closeChanges(task);
  await vscode.commands.executeCommand("vscode.changes", `${titleOf(task)}${caption}`, resources);
  return files.flatMap(({ before, after = before }) => after ?? []);
}

async function wholeChange(repository: Repository, { identifier, worktree, changes, landed }: Task): Promise<View> {
  if (landed?.commits && !(worktree && changes?.files)) {
    return { range: { from: landed.commits.from, tree: landed.commits.to }, caption: "landed changes" };
  }
  if (!worktree) throw new Refusal(`${identifier} has no worktree, so it has no changes of its own.`, "missing");
  return { range: await compareWithBase(repository, worktree), caption: "changes", path: worktree.path };
}

async function latestRound(repository: Repository, task: Task): Promise<View> {
  const { identifier, worktree, reviewedTree: tree, reviewedFrom: from } = task;
  const range =
    worktree &&
    tree &&
    from &&
    (await since(repository.checkout, { from, tree }, await compareWithBase(repository, worktree)));
  if (!range) throw new Refusal(`${identifier} has no earlier round to compare with. Use Review Changes.`, "missing");
  return { range, caption: "changes since the last round", path: worktree.path };
}

function titleOf({ identifier, title }: Task): string {
  return `${identifier} ${oneLine(title, 30)} · `;
}

/**
 * The editor does not say what a multi-file diff shows, so a tab is known by its title, which also outlives a reload.
 */
function shows(tab: vscode.Tab | undefined, task: Task): boolean {
  return tab?.label.startsWith(titleOf(task)) ?? false;
}

export function reviewInFront({ projects }: Shell): { project: Project; task: Task } | undefined {
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
  const identifier = tab?.label.split(" ", 1)[0];
  for (const project of projects) {
    const task = project.runtime.board.tasks.find((task) => task.identifier === identifier);
    if (task && shows(tab, task)) return { project, task };
  }
  return undefined;
}

/** Does what approves the work. If its diff was out of date, that is opened anew beside the refusal. */
export async function refreshingIfStale<Result>(
  project: Project,
  task: Task,
  approving: Promise<Result>,
): Promise<Result> {
  return approving.catch(async (error) => {
    if (error instanceof StaleReview) await openForReview(project, task).catch(() => {});
    throw error;
  });
}

/** A task that has returned for review shows only what is new. */
export function openForReview(project: Project, task: Task): Promise<string[]> {
  const whole = (): Promise<string[]> => openChanges(project, task);
  return task.review?.again ? openChanges(project, task, { sinceLastRound: true }).catch(whole) : whole();
}

export async function closeChanges(task: Task): Promise<void> {
  const { tabGroups } = vscode.window;
  await tabGroups.close(tabGroups.all.flatMap(({ tabs }) => tabs).filter((tab) => shows(tab, task) && !tab.isDirty));
}
