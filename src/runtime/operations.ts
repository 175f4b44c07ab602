import { setAutopilot } from "../engine/claims/autopilot";
import { claimNext } from "../engine/claims/claim";
import { requestCompletion } from "../engine/claims/completion";
import { dismissError, retryTask } from "../engine/moves/retry";
import { runOf } from "../engine/runs";
import * as session from "../engine/sessions/actions";
import { answerPlan } from "../engine/sessions/plan";
import { addAttachments, removeAttachment, restoreDescription } from "../engine/tasks/edit";
import {
  type OperationArgument,
  type OperationName,
  type OperationResult,
  type Operations,
  operationSchemas,
} from "../model/operations";
import { parseOrRefuse, Refusal } from "../model/refusal";
import { type PublicTask, publicTask, type Task } from "../model/task";
import { appOperations } from "./app";
import { withAttachments } from "./attachments";
import { changeOperations } from "./changes";
import type { Core } from "./core";
import { createFromDocument } from "./documents";
import { countSlotsElsewhere, explain, moveByHand, outcomeOf } from "./moves";
import { answer } from "./permissions";
import { projectOperations } from "./project";
import { cancelRun, rerun, sendRunToAgent } from "./run-actions";
import { create, deleteTask, edit, reviewTask } from "./tasks";
import { exportBoard, importBoard } from "./transfer";

/** Operations whose arguments have been parsed. */
export type Handlers<Names extends OperationName> = {
  [Name in Names]: (argument: OperationArgument<Name>, signal?: AbortSignal) => Promise<OperationResult<Name>>;
};

export function operationsOf(core: Core): Operations {
  const entries = Object.entries(handlersOf(core)).map(([name, handle]) => [
    name,
    async (argument: unknown, signal?: AbortSignal) =>
      handle(parseOrRefuse(operationSchemas[name as OperationName], argument) as never, signal),
  ]);
  return Object.fromEntries(entries);
}

function handlersOf(core: Core): Handlers<OperationName> {
  const { state } = core;
  const shown = (task: string): PublicTask => publicTask(core.task(task));
  return {
    getBoard: async () => ({
      columns: core.config.workflow.columns.map(({ id, name, role }) => ({ id, name, role })),
      tasks: state.board.tasks.map(publicTask),
    }),
    createTask: ({ attachments = [], ...draft }) =>
      withAttachments(core.folder, attachments, async (saved) => {
        const [task] = await create(core, [draft], "person", saved);
        return publicTask(task as Task);
      }),
    editTask: async ({ task, ...patch }) => publicTask(await edit(core, task, patch, "person")),
    deleteTask: ({ task }) => deleteTask(core, task),
    addAttachment: ({ task, ...image }) =>
      withAttachments(core.folder, [image], (attachments) => state.command(addAttachments, { task, attachments })),
    removeAttachment: (argument) => state.command(removeAttachment, argument),
    restoreDescription: (argument) => state.command(restoreDescription, argument),

    moveTask: (move) => moveByHand(core, move),
    explainMove: (move) => explain(core, move),
    async retryTask(argument) {
      await countSlotsElsewhere(core);
      const ticket = await state.command(retryTask, argument);
      if (ticket && "moved" in ticket && !ticket.moved) throw new Refusal(ticket.reason ?? "", "conflict");
      if (ticket) await outcomeOf(core, ticket);
    },
    dismissError: (argument) => state.command(dismissError, argument),

    sendMessage: (argument) => state.command(session.sendMessage, argument),
    withdrawMessage: (argument) => state.command(session.withdrawMessage, argument),
    suspendSession: (argument) => state.command(session.suspendSession, argument),
    resumeSession: (argument) => state.command(session.resumeSession, argument),
    restartSession: (argument) => state.command(session.restartSession, argument),
    answerRequest: (argument) => answer(core, argument),
    answerPlan: (argument) => state.command(answerPlan, argument),

    getRunOutput: ({ task, run }) => core.outputs.read(runOf(core.task(task), run).id),
    cancelRun: (argument) => cancelRun(core, argument),
    rerun: (argument) => rerun(core, argument),
    sendRunToAgent: (argument) => sendRunToAgent(core, argument),

    async claimNextTask() {
      await countSlotsElsewhere(core);
      const claimed = await state.command(claimNext, undefined);
      if (!claimed) return undefined;
      const { moved, reason, failure } = await outcomeOf(core, claimed.ticket);
      // A failed gate has called the person already.
      if (!moved && !failure) core.notices.emit({ kind: "info", text: `Nothing was claimed. ${reason}` });
      return moved ? shown(claimed.task) : undefined;
    },
    async setAutopilot(argument) {
      await countSlotsElsewhere(core);
      await state.command(setAutopilot, argument);
    },
    completeTask: ({ task, ...report }) => state.command(requestCompletion, { task, report, by: "person" }),
    reviewTask: async (argument) => publicTask(await reviewTask(core, argument)),
    createTasksFromDocument: async (document, signal) =>
      (await createFromDocument(core, document, signal)).map(publicTask),

    exportBoard: () => exportBoard(core),
    importBoard: async ({ board }) => (await importBoard(core, board)).map(shown),
    ...changeOperations(core),
    ...projectOperations(core),
    ...appOperations(core),
  };
}
