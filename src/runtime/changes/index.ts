import type { ChangeEffect } from "../../engine/changes";
import { addComment, deleteComment, editComment } from "../../engine/changes/comments";
import { pullRequestOpened } from "../../engine/changes/pull-request";
import type { HookContext } from "../../hooks/context";
import type { changeOperationSchemas } from "../../model/change-operations";
import type { Occasion } from "../../model/changes";
import type { Core } from "../core";
import type { EffectHandlers } from "../effects";
import type { HookRun } from "../hooks";
import type { Handlers } from "../operations";
import type { RunScope } from "../runs";
import { measure } from "../worktrees";
import { refreshChanges } from "./approval";
import { followRemotes } from "./behind";
import { cleanUp, followLanded, followSpare, listWorktrees } from "./clean-up";
import { deliverTask, leavesWork } from "./delivery";
import { landAsHook, landTask, runLanding } from "./landing";
import { largeFilesIn } from "./large-files";
import { createPullRequest } from "./propose";
import { followPullRequests, readPullRequest, sendChecks } from "./pull-requests";
import { listSaved, restore } from "./restore";
import { revert } from "./revert";
import { followConflicts } from "./survey";
import { sendConflicts, update } from "./update";

export function changeOperations(core: Core): Handlers<"landTask" | keyof typeof changeOperationSchemas> {
  const { state } = core;
  return {
    landTask: ({ task }, signal) => landTask(core, task, signal),
    deliverTask: (order, signal) => deliverTask(core, order, signal),
    wouldLeaveWork: (move) => leavesWork(core, move),
    createPullRequest: ({ task }, signal) => createPullRequest(core, task, signal),
    async refreshChanges({ task, ...seen }) {
      core.requireControl("Looking at a worktree");
      await refreshChanges(core, core.task(task).identifier, seen);
    },
    revertTask: async ({ task }, signal) => ({ task: await revert(core, task, signal) }),
    updateFromBase: async ({ task }) => ({ conflicts: await update(core, task) }),
    sendConflictsToAgent: ({ task }) => sendConflicts(core, task),

    addComment: (argument) => state.command(addComment, argument),
    editComment: (argument) => state.command(editComment, argument),
    deleteComment: (argument) => state.command(deleteComment, argument),

    refreshPullRequest: ({ task }) => readPullRequest(core, task),
    sendChecksToAgent: ({ task }) => sendChecks(core, task),

    listWorktrees: () => listWorktrees(core),
    cleanUpWorktrees: ({ paths }) => cleanUp(core, paths),
    async listLargeFiles({ task }) {
      const { worktree } = core.task(task);
      return worktree && core.ports.host.isTrusted() ? largeFilesIn(core, worktree.path) : [];
    },
    listSavedWork: () => listSaved(core),
    restoreSavedWork: async ({ ref }) => ({ task: await restore(core, ref) }),
  };
}

export const changeEffects: EffectHandlers<ChangeEffect> = {
  land: runLanding,
  repairCheckouts: (core) => core.ports.worktrees.repairCheckouts(),
};

export function changeContext(core: Core, scope: RunScope, run: HookRun): Pick<HookContext, "land" | "setPullRequest"> {
  const { task } = scope;
  // Rerun runs a gate with no move behind it.
  const to = run.kind === "gate" ? core.task(task).checking?.to : undefined;
  const occasion: Occasion = to ? { as: "gate", to } : { as: "hook" };
  return {
    land: () => landAsHook(core, scope, occasion),
    async setPullRequest(url) {
      const changes = await measure(core, task).catch(() => undefined);
      await core.state.record(pullRequestOpened, { task, url, tree: changes?.tree });
    },
  };
}

/** Runs while this window owns the board and is trusted, from just after recovery until `signal` aborts. */
export function watchChanges(core: Core, signal: AbortSignal): void {
  const followers = [followConflicts, followRemotes, followPullRequests, followLanded, followSpare].map((start) =>
    start(core, signal),
  );
  const followAll = (): void => {
    for (const follow of followers) follow();
  };
  signal.addEventListener("abort", core.changed.on(followAll));
  followAll();
}
