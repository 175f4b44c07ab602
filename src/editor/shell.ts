import { existsSync } from "node:fs";
import { join } from "node:path";
import * as vscode from "vscode";
import type { Shell } from "./area";
import { openProject } from "./open-project";
import type { Project } from "./project";
import { showFailure } from "./register";

type Attach = Parameters<Shell["eachProject"]>[0];

/** Holds the window's projects, one for each workspace folder whose board is in use. */
export class EditorShell implements Shell {
  focus: Shell["focus"];
  private readonly opening = new Map<string, Promise<Project>>();
  private readonly attached = new Map<Project, vscode.Disposable[]>();
  private readonly attachers: Attach[] = [];

  constructor(
    readonly context: vscode.ExtensionContext,
    readonly log: vscode.LogOutputChannel,
  ) {}

  get projects(): Project[] {
    return [...this.attached.keys()];
  }

  open(folder: vscode.WorkspaceFolder): Promise<Project> {
    const key = folder.uri.toString();
    let project = this.opening.get(key);
    if (!project) {
      project = this.load(folder);
      this.opening.set(key, project);
      project.catch(() => this.opening.delete(key));
    }
    return project;
  }

  eachProject(attach: Attach): void {
    this.attachers.push(attach);
    for (const [project, disposables] of this.attached) disposables.push(...[attach(project)].flat());
  }

  /** Opens the boards that exist, and follows the folders that join and leave the workspace. */
  async start(): Promise<void> {
    const listener = vscode.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of removed) this.close(uri.toString()).catch((error) => showFailure(this, error));
      void this.openExisting(added);
    });
    this.context.subscriptions.push(listener);
    await this.openExisting(vscode.workspace.workspaceFolders ?? []);
  }

  /** Leaves the agents running. */
  async stop(): Promise<void> {
    await Promise.allSettled([...this.opening.keys()].map((key) => this.close(key)));
  }

  private async openExisting(folders: readonly vscode.WorkspaceFolder[]): Promise<void> {
    const withBoards = folders.filter(({ uri }) => existsSync(join(uri.fsPath, ".jidoka", "board.json")));
    await Promise.all(withBoards.map((folder) => this.open(folder).catch((error) => showFailure(this, error))));
  }

  private async load(folder: vscode.WorkspaceFolder): Promise<Project> {
    // It takes seconds when the board has to be handed over by the extension host of a page that was reloaded.
    const progress = { location: vscode.ProgressLocation.Window, title: "Jidoka: opening the board" };
    const project = await vscode.window.withProgress(progress, () => openProject(this, folder));
    const disposables: vscode.Disposable[] = [];
    this.attached.set(project, disposables);
    disposables.push(...this.attachers.flatMap((attach) => attach(project)));
    return project;
  }

  private async close(key: string): Promise<void> {
    const opening = this.opening.get(key);
    this.opening.delete(key);
    const project = await opening;
    if (!project) return;
    const disposables = this.attached.get(project) ?? [];
    this.attached.delete(project);
    if (this.focus?.project === project) this.focus = undefined;
    try {
      vscode.Disposable.from(...disposables, project.settings).dispose();
    } finally {
      await project.runtime.close();
    }
  }
}
