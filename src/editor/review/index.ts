import * as vscode from "vscode";
import { Refusal } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Area, Call, Shell } from "../area";
import { taskOperation } from "../operate";
import { askText } from "../pick";
import { counted } from "../plain-text";
import type { Project } from "../project";
import { type reviewCommands, reviewingKey } from "./commands";
import { lineComments } from "./comments";
import { resolveConflicts, updateFromBase } from "./conflicts";
import { landInView, offerToLand, proposeInView } from "./deliver";
import { closeChanges, openChanges, openForReview, refreshingIfStale, reviewInFront } from "./diff";
import { cleanUpWorktrees, restoreSavedWork } from "./housekeeping";
import { completeMerge } from "./merge-editor";
import { reviewNext } from "./next";
import { noteOwnEdits } from "./own-edits";
import { placeOf, saveEdits } from "./places";
import { revertTask } from "./revert";
import { serveRevisions } from "./revisions";
import { confirmUnsent, countUnsent, requestChanges } from "./unsent";

export const reviewArea: Area<typeof reviewCommands> = (shell) => {
  followEditor(shell);

  /** A person who names no task means the one whose diff they are looking at. */
  async function subject(call: Call, { onlyLooks = false } = {}): Promise<{ project: Project; task: Task }> {
    if (!call.interactive) return call.task();
    const found = (!call.argument.task && reviewInFront(shell)) || (await call.task());
    const saving = saveEdits(shell, found.task);
    await (onlyLooks ? saving.catch(shell.log.warn) : saving);
    return found;
  }

  return {
    ...lineComments(shell),
    reviewNext: reviewNext(shell),
    updateFromBase,
    resolveConflicts,
    completeMerge: (call) => completeMerge(shell, call),
    cleanUpWorktrees,
    restoreSavedWork,
    revertTask,
    sendConflictsToAgent: taskOperation("sendConflictsToAgent"),
    sendChecksToAgent: taskOperation("sendChecksToAgent"),

    async reviewChanges(call) {
      const { project, task } = await subject(call, { onlyLooks: true });
      return openForReview(project, task);
    },

    async reviewChangesSinceLastRound(call) {
      const { project, task } = await subject(call, { onlyLooks: true });
      return openChanges(project, task, { sinceLastRound: true });
    },

    async requestChanges(call) {
      const { project, task } = await subject(call);
      const notes = await call.field("notes", () => askForNotes(task, countUnsent(shell, task)));
      await requestChanges(shell, call, { project, task, notes });
      await closeChanges(task);
    },

    async approveChanges(call) {
      const { project, task } = await subject(call);
      await confirmUnsent(shell, call, task, "Approve");
      await refreshingIfStale(
        project,
        task,
        project.runtime.operations.reviewTask({ task: task.identifier, verdict: "approved" }),
      );
      if (call.interactive) offerToLand(project, task.identifier);
      await closeChanges(task);
    },

    async landTask(call) {
      const { project, task } = await subject(call);
      await confirmUnsent(shell, call, task, "Land");
      if (!call.interactive) return project.runtime.operations.landTask({ task: task.identifier });
      const result = await refreshingIfStale(project, task, landInView(project, task));
      if (result.landed) await closeChanges(task);
      return result;
    },

    async createPullRequest(call) {
      const { project, task } = await subject(call);
      return call.interactive
        ? proposeInView(project, task)
        : project.runtime.operations.createPullRequest({ task: task.identifier });
    },

    async openPullRequest(call) {
      const { project, task } = await call.task();
      const url = task.pullRequest?.url;
      if (!url?.match(/^https?:/))
        throw new Refusal(`${task.identifier} has no pull request. Create Pull Request opens one.`);
      void vscode.env.openExternal(vscode.Uri.parse(url));
      await project.runtime.operations.refreshPullRequest({ task: task.identifier });
    },
  };
};

function followEditor(shell: Shell): void {
  const { tabGroups } = vscode.window;
  const showButtons = (): unknown => vscode.commands.executeCommand("setContext", reviewingKey, !!reviewInFront(shell));
  shell.eachProject(() => {
    showButtons();
    return [];
  });
  shell.context.subscriptions.push(
    serveRevisions(),
    tabGroups.onDidChangeTabs(showButtons),
    tabGroups.onDidChangeTabGroups(showButtons),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => {
      const place = placeOf(shell, uri);
      if (place) noteOwnEdits(place.project, place.task.identifier, [place.file]).catch(shell.log.warn);
    }),
  );
}

function askForNotes({ identifier }: Task, unsent: number): Thenable<string | undefined> {
  const title = `Request changes to ${identifier}`;
  const hint = unsent
    ? `Add a note, or press Enter to send ${counted(unsent, "comment")}`
    : "What should be different?";
  return askText(title, hint, { optional: unsent > 0, key: title });
}
