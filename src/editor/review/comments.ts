import * as vscode from "vscode";
import { Refusal } from "../../model/refusal";
import type { Call, Handlers, Shell } from "../area";
import { operate } from "../operate";
import { type commentCommands, commentController } from "./commands";
import { placeOf } from "./places";
import { LineComment, showThreads } from "./threads";
import { unfinishedComments } from "./unfinished";

const mostQuotedLines = 40;

export function lineComments(shell: Shell): Handlers<typeof commentCommands> {
  const unfinished = unfinishedComments(shell);
  const controller = vscode.comments.createCommentController(commentController, "Jidoka");
  controller.options = { prompt: "Comment for the agent…", placeHolder: "What should be different here?" };
  const ranges: vscode.CommentingRangeProvider = {
    provideCommentingRanges: ({ uri, lineCount }) =>
      placeOf(shell, uri) ? [new vscode.Range(0, 0, lineCount - 1, 0)] : [],
  };
  shell.context.subscriptions.push(controller);
  shell.eachProject((project) => {
    // Setting it has the editor ask again about the documents that were restored before this board had opened.
    controller.commentingRangeProvider = ranges;
    return showThreads(controller, project, (comment) => unfinished.isEditing(comment));
  });

  function endEdit(shown: LineComment): LineComment {
    unfinished.forget(({ comment }) => comment === shown.stored.id);
    return shown;
  }

  return {
    async addComment(call) {
      if (!call.argument.thread) return operate(await call.project(), "addComment", call.argument);
      const reply = call.raw as vscode.CommentReply;
      await addFromEditor(shell, reply);
      return unfinished.forget(({ comment, text }) => !comment && text === reply.text);
    },
    editComment(call) {
      const shown = commentOf(call);
      unfinished.beginEdit({ task: shown.task.uuid, comment: shown.stored.id, text: shown.stored.text });
      shown.show(vscode.CommentMode.Editing);
    },
    cancelCommentEdit: (call) => endEdit(commentOf(call)).show(vscode.CommentMode.Preview),
    async saveComment(call) {
      const shown = endEdit(commentOf(call));
      const { project, task, stored, body: text } = shown;
      if (text.trim() === stored.text) return shown.show(vscode.CommentMode.Preview);
      return project.runtime.operations.editComment({ task: task.identifier, comment: stored.id, text });
    },
    deleteComment(call) {
      const { project, task, stored } = endEdit(commentOf(call));
      return project.runtime.operations.deleteComment({ task: task.identifier, comment: stored.id });
    },
  };
}

async function addFromEditor(shell: Shell, { thread, text }: vscode.CommentReply): Promise<void> {
  const place = placeOf(shell, thread.uri);
  if (!place || !thread.range) throw new Refusal("This file no longer belongs to a task on the board.", "missing");
  const { project, task, file, revision } = place;
  const { start, end } = thread.range;
  const document = await vscode.workspace.openTextDocument(thread.uri);
  const last = document.lineAt(Math.min(end.line, start.line + mostQuotedLines - 1, document.lineCount - 1));
  const code = document.getText(new vscode.Range(start.with({ character: 0 }), last.range.end)).slice(0, 4000);
  const lines = { line: start.line + 1, endLine: end.line + 1 };
  await project.runtime.operations.addComment({ task: task.identifier, file, revision, ...lines, code, text });
  // The stored comment has a thread of its own by now.
  thread.dispose();
}

function commentOf({ raw }: Call): LineComment {
  if (raw instanceof LineComment) return raw;
  throw new Refusal("This command is a button of a line comment. Use it there.");
}
