import * as vscode from "vscode";
import type { Config } from "../model/config";
import { Refusal } from "../model/refusal";
import { locateProblem, settingsInForce } from "./settings-table";

/** One folder's settings. While they are invalid, the last valid ones stay in force, also across a reload. */
export class FolderSettings implements vscode.Disposable {
  config: Config;
  /** What is wrong with the settings as they are written now. Each starts with the path of its setting. */
  problems: string[] = [];

  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly listener: vscode.Disposable;
  private readonly lastValidKey: string;

  constructor(
    private readonly folder: vscode.WorkspaceFolder,
    private readonly memory: vscode.Memento,
  ) {
    this.lastValidKey = `lastValidSettings:${folder.uri}`;
    this.config = this.read();
    const refresh = (): void => {
      this.config = this.read();
      this.changed.fire();
    };
    this.listener = vscode.Disposable.from(
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("jidoka", folder) && refresh()),
      vscode.workspace.onDidGrantWorkspaceTrust(refresh),
    );
  }

  /** Writes a setting such as `columns` to this folder's `.vscode/settings.json`. `undefined` removes it. */
  async update(key: string, value: unknown): Promise<void> {
    await this.configuration().update(key, value, vscode.ConfigurationTarget.WorkspaceFolder);
  }

  /**
   * The same for a value that was worked out from the settings in force, where `key` may also name one entry, such as
   * `gates.after_doing`. The other entries are the folder's own, since the user's may hold secrets.
   */
  async put(key: string, value: unknown): Promise<void> {
    const { key: setting, path } = locateProblem(`jidoka.${key}`);
    const problem = this.problems.find((text) => locateProblem(text).key === setting);
    if (problem)
      throw new Refusal(`Saving would write over a setting that needs mending first: ${problem}`, "conflict");
    const name = setting.slice("jidoka.".length);
    const own = this.configuration().inspect<object>(name)?.workspaceFolderValue;
    await this.update(name, path[0] === undefined ? value : { ...own, [path[0]]: value });
  }

  dispose(): void {
    this.listener.dispose();
    this.changed.dispose();
  }

  private configuration(): vscode.WorkspaceConfiguration {
    return vscode.workspace.getConfiguration("jidoka", this.folder);
  }

  private read(): Config {
    // The editor hands out proxies, with its own methods among the values.
    const written = JSON.parse(JSON.stringify(this.configuration()));
    const { config, valid, problems } = settingsInForce(written, this.memory.get(this.lastValidKey, {}));
    this.problems = problems;
    // An untrusted workspace withholds its gates and guards, and that must not be remembered as its choice.
    if (vscode.workspace.isTrusted) void this.memory.update(this.lastValidKey, valid);
    return config;
  }
}
