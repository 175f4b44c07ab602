import { resolve } from "node:path";
import * as vscode from "vscode";
import { type HostMessage, intentSchema, type Reveal, type View, webviewMessageSchema } from "../../model/messages";
import { describeIssues, messageOf, parseOrRefuse } from "../../model/refusal";
import type { Shell } from "../area";
import type { Project } from "../project";
import { pageFor } from "./page";
import { Projection } from "./projection";
import { carryOut } from "./requests";

/** Changes that come closer together than this share a patch. */
const patchIntervalMs = 50;

/** One board in one editor tab. It keeps the page up to date and carries out what the page asks for. */
export class BoardPanel implements vscode.Disposable {
  /** Set once the page is listening. */
  private projection: Projection | undefined;
  private view: View = { query: "" };
  private heldReveal: Reveal | undefined;
  private readonly printed = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly panel: vscode.WebviewPanel,
    private readonly project: Project,
    private readonly shell: Shell,
  ) {
    const { extensionUri } = shell.context;
    const dist = vscode.Uri.joinPath(extensionUri, "dist");
    const attachments = vscode.Uri.joinPath(project.folder.uri, ".jidoka", "attachments");
    panel.iconPath = vscode.Uri.joinPath(extensionUri, "media", "icon.png");
    panel.webview.options = { enableScripts: true, localResourceRoots: [dist, attachments] };
    panel.webview.html = pageFor(panel.webview, dist);

    const schedule = (): void => this.schedule();
    const ask = (): unknown => project.offer?.askOnce().catch((error) => shell.log.error(messageOf(error)));
    ask();
    const listeners = vscode.Disposable.from(
      { dispose: project.runtime.onChange(schedule) },
      { dispose: project.runtime.onRunOutput(({ task, run }) => this.notePrinted(task, run)) },
      project.settings.onDidChange(schedule),
      ...(project.offer ? [project.offer.onDidChange(schedule)] : []),
      vscode.workspace.onDidGrantWorkspaceTrust(schedule),
      vscode.workspace.onDidGrantWorkspaceTrust(ask),
      panel.onDidChangeViewState(() => this.update()),
      panel.webview.onDidReceiveMessage((message) => this.receive(message)),
    );
    panel.onDidDispose(() => {
      listeners.dispose();
      clearTimeout(this.timer);
      this.projection = undefined;
      if (shell.focus?.project === project) shell.focus = { project };
    });
  }

  show(reveal: Reveal): void {
    this.panel.reveal();
    if (reveal.task || reveal.edit) this.heldReveal = reveal;
    this.flush();
  }

  dispose(): void {
    this.panel.dispose();
  }

  private async receive(data: unknown): Promise<void> {
    const { data: message, error } = webviewMessageSchema.safeParse(data);
    if (!message) return this.shell.log.error(`The board sent a bad message: ${describeIssues(error).join("; ")}`);
    if (message.type === "request") return this.answer(message.id, message.intent);
    // A page says `ready` each time it loads, such as when its tab moves to another window, and then knows nothing.
    if (message.type === "ready") this.projection = new Projection(({ file }) => this.addressOf(file));
    this.view = message.view;
    this.update();
  }

  private async answer(id: number, intent: unknown): Promise<void> {
    const attempt = async (): Promise<unknown> => carryOut(parseOrRefuse(intentSchema, intent), this.project);
    const outcome = await attempt().then(
      (value) => ({ value }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    this.flush();
    this.post({ type: "reply", id, ...outcome });
  }

  private update(): void {
    if (this.panel.active) this.shell.focus = { project: this.project, task: this.view.focused };
    this.flush();
  }

  private notePrinted(task: string, run: string): void {
    if (task !== this.view.open) return;
    this.printed.add(run);
    this.schedule();
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => this.flush(), patchIntervalMs);
  }

  /** A page that is hidden or still loading is sent nothing, and catches up in one patch. */
  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.projection || !this.panel.visible) return;

    const { runtime, folder, settings, offer } = this.project;
    const { board, config, status } = runtime;
    const around = {
      folder: folder.uri.toString(),
      trusted: vscode.workspace.isTrusted,
      settingsProblems: settings.problems,
      offer: offer?.shown,
    };
    const patch = this.projection.patch({ board, config, status, ...around }, this.view);
    if (patch || this.printed.size > 0) this.post({ type: "patch", ...patch, printed: [...this.printed] });
    this.printed.clear();
    if (this.heldReveal) this.post({ ...this.heldReveal, type: "reveal" });
    this.heldReveal = undefined;
  }

  private post(message: HostMessage): void {
    if (this.projection) void this.panel.webview.postMessage(message);
  }

  private addressOf(file: string): string {
    return this.panel.webview.asWebviewUri(vscode.Uri.file(resolve(this.project.folder.uri.fsPath, file))).toString();
  }
}
