import { basename } from "node:path";
import * as vscode from "vscode";
import { nameFiles } from "../../git/errors";
import { findTask } from "../../model/board";
import type { ChangeResults, WorktreeUse } from "../../model/change-operations";
import { excerpt, Refusal } from "../../model/refusal";
import type { Call } from "../area";
import { notify } from "../notify";
import { addressOf, operate } from "../operate";
import { answered, pick } from "../pick";
import { counted } from "../plain-text";
import type { Project } from "../project";

const details: Record<WorktreeUse["state"], string> = {
  landed: "Done, and nothing is left to land. Its branch goes too.",
  unlanded: "Not in progress. Its branch stays, and uncommitted work is saved.",
  active: "In progress.",
  spare: "Kept ready for the next task. Turn jidoka.worktree.keepSpare off to have none.",
  orphaned: "No card has it. Its work is saved first.",
};

export async function cleanUpWorktrees(call: Call): Promise<ChangeResults["cleanUpWorktrees"]> {
  const project = await call.project();
  const paths = await call.field("paths", () => askForWorktrees(project));
  const result = await operate(project, "cleanUpWorktrees", { paths });
  if (call.interactive) {
    const removed = `Removed ${counted(result.removed.length, "worktree")} and freed ${sizeOf(result.removed)}.`;
    notify(result.problems.length > 0 ? "warning" : "info", [removed, ...result.problems].join(" "));
  }
  return result;
}

async function askForWorktrees({ runtime }: Project): Promise<string[] | undefined> {
  const measuring = { location: vscode.ProgressLocation.Window, title: "Measuring worktrees" };
  const worktrees = await vscode.window.withProgress(measuring, () => runtime.operations.listWorktrees({}));
  const active = worktrees.filter(({ state }) => state === "active");
  const inUse = `${counted(active.length, "worktree")} in progress (${sizeOf(active)})`;
  if (active.length === worktrees.length) throw new Refusal(`There is nothing to clean up: ${inUse}.`, "missing");
  const items = worktrees
    .filter(({ state }) => state !== "active")
    .sort((a, b) => b.bytes - a.bytes)
    .map((use) => ({
      label: basename(use.path),
      description: sizeOf([use]),
      detail: `${use.large ? `Too large to save: ${nameFiles(use.large, 3)}. ` : ""}${details[use.state]}`,
      picked: use.state === "landed" && !use.large,
      path: use.path,
    }));
  const title = `Worktrees use ${sizeOf(worktrees)}, with ${inUse}`;
  const options = { title, placeHolder: "Choose those to remove", canPickMany: true } as const;
  return (await vscode.window.showQuickPick(items, { ...options, ignoreFocusOut: true }))?.map(({ path }) => path);
}

function sizeOf(worktrees: WorktreeUse[]): string {
  const bytes = worktrees.reduce((sum, { bytes }) => sum + bytes, 0);
  if (bytes >= 1e9) return `${(bytes / 1e9).toFixed(1)} GB`;
  return bytes >= 1e6 ? `${Math.round(bytes / 1e6)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}

/** A script that names only the task gets its newest saved work. */
export async function restoreSavedWork(call: Call): Promise<{ task: string }> {
  const project = await call.project();
  const ref = call.argument.ref ?? (await chooseSavedWork(call, project));
  const { task } = await operate(project, "restoreSavedWork", { ref });
  const review = { title: "Review changes", command: "jidoka.reviewChanges", argument: addressOf(project, task) };
  if (!call.interactive) return { task };
  if (findTask(project.runtime.board, task)?.worktree)
    notify("info", `The saved work is in ${task}'s worktree.`, review);
  else notify("info", `The card is back, as ${task}.`);
  return { task };
}

async function chooseSavedWork(call: Call, { runtime }: Project): Promise<string | undefined> {
  const wanted = typeof call.argument.task === "string" ? call.argument.task.toUpperCase() : undefined;
  const saved = (await runtime.operations.listSavedWork({})).filter(
    ({ identifier }) => identifier === (wanted ?? identifier),
  );
  if (saved.length === 0)
    throw new Refusal(`No work ${wanted ? `of ${excerpt(wanted)} ` : ""}has been saved.`, "missing");
  if (!call.interactive) return wanted && saved[0]?.ref;
  saved.sort((a, b) => b.savedAt - a.savedAt);
  const choices = saved.map(({ ref, identifier, title, savedAt, deleted, inner }) => ({
    label: `${identifier} ${title}${inner ? ` (the worktree in ${inner})` : ""}`,
    description: new Date(savedAt).toLocaleString(vscode.env.language),
    detail: deleted
      ? "Deleted. It comes back as a new card."
      : "Replaces what the worktree has now, which is saved first.",
    value: ref,
  }));
  return answered(pick("Restore which work?", choices));
}
