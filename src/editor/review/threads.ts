import * as vscode from "vscode";
import type { Comment } from "../../model/changes";
import type { Task } from "../../model/task";
import type { Project } from "../project";
import { uriOf } from "./places";

/** A stored comment as the editor shows it. Its buttons get this object. */
export class LineComment implements vscode.Comment {
  readonly author = { name: "You" };
  readonly label = "Not sent yet. Request Changes sends it to the agent.";
  mode = vscode.CommentMode.Preview;
  /** A plain string is shown as text. The editor writes an edit's result here. */
  body: string;
  readonly thread: vscode.CommentThread;

  constructor(
    readonly project: Project,
    readonly task: Pick<Task, "identifier" | "uuid">,
    readonly stored: Comment,
    controller: vscode.CommentController,
    uri: vscode.Uri,
  ) {
    const { text, line, endLine = line } = stored;
    this.body = text;
    // The Comments view can miss a thread that starts empty and gets its comment afterwards.
    this.thread = controller.createCommentThread(uri, new vscode.Range(line - 1, 0, endLine - 1, 0), [this]);
  }

  show(mode: vscode.CommentMode): void {
    this.mode = mode;
    this.body = this.stored.text;
    this.thread.comments = [this];
  }
}

/** Threads vanish with the extension host, so the board holds the comments and this keeps one thread for each. */
export function showThreads(
  controller: vscode.CommentController,
  project: Project,
  isEditing: (comment: string) => boolean,
): vscode.Disposable {
  const shown = new Map<Comment, vscode.CommentThread>();

  const update = (): void => {
    const stale = new Map(shown);
    for (const task of project.runtime.board.tasks) {
      for (const comment of task.comments ?? []) {
        const uri = !stale.delete(comment) && uriOf({ project, task, ...comment });
        if (!uri) continue;
        const line = new LineComment(project, task, comment, controller, uri);
        if (isEditing(comment.id)) line.show(vscode.CommentMode.Editing);
        const { thread } = line;
        thread.label = `Review of ${task.identifier}`;
        thread.canReply = false;
        thread.collapsibleState = vscode.CommentThreadCollapsibleState.Expanded;
        shown.set(comment, thread);
      }
    }
    for (const [comment, thread] of stale) {
      thread.dispose();
      shown.delete(comment);
    }
  };

  update();
  const unsubscribe = project.runtime.onChange(update);
  return new vscode.Disposable(() => {
    unsubscribe();
    for (const thread of shown.values()) thread.dispose();
  });
}
