import * as vscode from "vscode";
import * as z from "zod";
import { oneLine } from "../../agents/text";
import type { Task } from "../../model/task";
import type { Shell } from "../area";
import { notify } from "../notify";
import { commentController } from "./commands";
import { reviewInFront } from "./diff";
import { placeOf } from "./places";

const draftSchema = z.object({
  /** The task's uuid. */
  task: z.string(),
  text: z.string(),
  /** The id of the stored comment, if the text is an edit of one. */
  comment: z.string().optional(),
});
type Draft = z.infer<typeof draftSchema>;

const storageKey = "unfinishedComments";
/** The editors of a diff that closes are reported one by one, within this time. */
const closingMs = 500;

let kept: UnfinishedComments | undefined;

export function unfinishedComments(shell: Shell): UnfinishedComments {
  kept ??= new UnfinishedComments(shell);
  return kept;
}

/**
 * Keeps what is typed in comment boxes. The editor forgets it whenever a diff leaves the screen, and later shows the box
 * again, empty. A box is a text editor that does not tell its line, so a text goes to the next empty box of its task.
 */
class UnfinishedComments {
  private drafts: Draft[];
  private readonly boxes = new Map<vscode.TextEditor, Draft>();
  private files: vscode.TextEditor[] = [];
  private fileClosedAt = 0;

  constructor(private readonly shell: Shell) {
    this.drafts = z.array(draftSchema).catch([]).parse(shell.context.workspaceState.get(storageKey));
    shell.context.subscriptions.push(
      vscode.window.onDidChangeVisibleTextEditors(() => this.followBoxes()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => isBox(document) && this.followText(document)),
    );
    shell.eachProject(({ runtime }) => {
      for (const task of runtime.board.tasks) if (!task.archived) this.announce(task);
      this.followBoxes();
      return [];
    });
  }

  /** The edits of a task's stored comments, and the texts that are in no comment yet. */
  of({ uuid, comments = [] }: Task): { edits: Draft[]; loose: Draft[] } {
    const typed = this.drafts.filter(({ task, text }) => task === uuid && text.trim());
    const edits = typed.filter(({ comment }) => comments.some(({ id }) => id === comment));
    return { edits, loose: typed.filter((draft) => !edits.includes(draft)) };
  }

  isEditing(comment: string): boolean {
    return this.drafts.some((draft) => draft.comment === comment);
  }

  beginEdit(draft: Required<Draft>): void {
    if (!this.isEditing(draft.comment)) this.drafts.push(draft);
  }

  /** The text has been stored, sent or given up. */
  forget(isDone: (draft: Draft) => boolean): void {
    this.drafts = this.drafts.filter((draft) => !isDone(draft));
    for (const [box, draft] of this.boxes) if (isDone(draft)) this.boxes.delete(box);
    this.save();
  }

  /** The texts have been sent, so their boxes are emptied. */
  withdraw(sent: Draft[]): void {
    const shown = [...this.boxes].filter(([, draft]) => sent.includes(draft) && !draft.comment);
    this.forget((draft) => sent.includes(draft));
    for (const [box] of shown) fill(box, "");
  }

  /** No box for a new comment outlives its window. */
  private announce(task: Task): void {
    for (const { text } of this.of(task).loose) {
      const what = `The comment that you were typing on ${task.identifier} is kept: "${oneLine(text, 80)}".`;
      notify("info", `${what} Press + on its line to go on.`);
    }
  }

  private followBoxes(): void {
    const visible = vscode.window.visibleTextEditors;
    if (this.files.some((file) => !visible.includes(file))) this.fileClosedAt = Date.now();
    this.files = visible.filter(({ document }) => !isBox(document));
    for (const [box, draft] of this.boxes) {
      if (visible.includes(box)) continue;
      this.boxes.delete(box);
      this.forgetIfDiscarded(draft);
    }
    for (const box of visible) if (isBox(box.document) && !this.boxes.has(box)) this.refill(box);
  }

  /** A new comment's box that goes while its file stays was closed by the person, whom the editor has asked. */
  private forgetIfDiscarded(draft: Draft): void {
    const goneAt = Date.now();
    setTimeout(() => {
      if (draft.comment || this.fileClosedAt > goneAt - closingMs || this.isShown(draft)) return;
      this.forget((other) => other === draft);
    }, closingMs);
  }

  private followText(document: vscode.TextDocument): void {
    const box = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
    if (!box) return;
    const draft = this.boxes.get(box) ?? (this.refill(box) ? undefined : this.begin(box));
    if (!draft) return;
    draft.text = document.getText();
    this.save();
  }

  private begin(box: vscode.TextEditor): Draft | undefined {
    const task = isForNewComment(box.document) && box.document.getText() && this.taskInFront();
    if (!task) return undefined;
    const draft = { task: task.uuid, text: "" };
    this.drafts.push(draft);
    this.boxes.set(box, draft);
    return draft;
  }

  /** Gives a box that has just appeared the text that it had. False if it had none. */
  private refill(box: vscode.TextEditor): boolean {
    const { document } = box;
    const text = document.getText();
    const tasks = new Set(this.files.flatMap(({ document }) => placeOf(this.shell, document.uri)?.task ?? []));
    const fitting = [...tasks].flatMap((task) => {
      const { edits, loose } = this.of(task);
      if (isForNewComment(document)) return loose.filter((draft) => text === "" || text === draft.text);
      const stored = task.comments?.filter((comment) => comment.text === text).map(({ id }) => id);
      return edits.filter((draft) => text === draft.text || stored?.includes(draft.comment ?? ""));
    });
    const draft = fitting.find((candidate) => !this.isShown(candidate));
    if (!draft) return false;
    if (isForNewComment(document)) delete draft.comment;
    this.boxes.set(box, draft);
    if (text !== draft.text) fill(box, draft.text);
    return true;
  }

  private isShown(draft: Draft): boolean {
    return [...this.boxes.values()].includes(draft);
  }

  private taskInFront(): Task | undefined {
    const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
    const uri =
      input instanceof vscode.TabInputTextDiff ? input.modified : input instanceof vscode.TabInputText && input.uri;
    return (uri ? placeOf(this.shell, uri) : reviewInFront(this.shell))?.task;
  }

  private save(): void {
    const typed = this.drafts.filter(({ text }) => text.trim());
    void this.shell.context.workspaceState.update(storageKey, typed);
  }
}

function fill(box: vscode.TextEditor, text: string): void {
  const { lineCount } = box.document;
  const filled = box.edit((edit) => {
    edit.delete(new vscode.Range(0, 0, lineCount, 0));
    edit.insert(new vscode.Position(0, 0), text);
  });
  // It fails if the box has gone again, and then the text waits for the next one.
  filled.then(undefined, () => {});
}

/** The box in which a comment is edited does not name its controller. */
function isBox({ uri }: vscode.TextDocument): boolean {
  return uri.scheme === "comment" && [commentController, ""].includes(uri.authority);
}

function isForNewComment({ uri }: vscode.TextDocument): boolean {
  return uri.authority === commentController;
}
