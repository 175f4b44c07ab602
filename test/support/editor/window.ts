import { join } from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import type * as vscode from "vscode";
import type { Settings } from "../../../scripts/editor/profile";
import { root } from "../../../scripts/tools/project";
import { until } from "../until";
import type { Link, Links } from "./link";

const RESULTS = join(root, "test-results");

/** A task as the `jidoka.getBoard` command gives it. */
export interface TaskView {
  identifier: string;
  title: string;
  column: string;
  archived: boolean;
  agentState: string;
  branch?: string;
  worktreePath?: string;
  error?: string;
  [field: string]: unknown;
}

/** One editor window: its page, and its extension host. */
export class EditorWindow {
  readonly board: FrameLocator;
  private link: Link | undefined;

  constructor(
    readonly page: Page,
    private readonly links: Links,
  ) {
    this.board = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Runs a function in the extension host. It is sent as source, so it cannot use the test's variables. */
  async evaluate<T, A = undefined>(run: (api: typeof vscode, argument: A) => T, argument?: A): Promise<Awaited<T>> {
    if (!this.link?.isOpen) this.link = await this.links.next();
    return (await this.link.run(String(run), argument)) as Awaited<T>;
  }

  command<T = unknown>(id: string, ...args: unknown[]): Promise<T> {
    return this.evaluate((api, call) => api.commands.executeCommand<T>(call.id, ...call.args), { id, args });
  }

  async ready(): Promise<void> {
    await this.evaluate(() => true);
    await this.page.locator(".monaco-workbench .statusbar").waitFor();
  }

  async openBoard(): Promise<void> {
    await this.command("jidoka.openBoard");
    await this.board.locator("[data-column]").first().waitFor();
  }

  card(task: string): Locator {
    return this.board.locator(`[data-task="${task}"]`);
  }

  column(id: string): Locator {
    return this.board.locator(`[data-column="${id}"]`);
  }

  createTask(draft: { title: string; [field: string]: unknown }): Promise<TaskView> {
    return this.command("jidoka.createTask", draft);
  }

  async tasks(): Promise<TaskView[]> {
    return (await this.command<{ tasks: TaskView[] }>("jidoka.getBoard")).tasks;
  }

  async task(identifier: string): Promise<TaskView> {
    const task = (await this.tasks()).find((candidate) => candidate.identifier === identifier);
    if (!task) throw new Error(`The board has no ${identifier}.`);
    return task;
  }

  /** Waits until the task has these values. */
  untilTask(identifier: string, expected: Partial<TaskView>): Promise<TaskView> {
    return until(
      async () => {
        const task = await this.task(identifier);
        if (Object.entries(expected).every(([field, value]) => task[field] === value)) return task;
        throw new Error(`It is ${JSON.stringify(task)}`);
      },
      `${identifier} to have ${JSON.stringify(expected)}`,
    );
  }

  /** Drags a card to a column with the real mouse. A column that is out of view is scrolled to on the way. */
  async drag(task: string, column: string): Promise<void> {
    const { mouse } = this.page;
    await this.card(task).hover({ position: { x: 24, y: 12 } });
    const from = await boxOf(this.card(task));
    await mouse.down();
    await mouse.move(from.x + 40, from.y + 24, { steps: 3 });
    await this.column(column).evaluate((element) => element.scrollIntoView({ inline: "center", block: "nearest" }));
    const to = await boxOf(this.column(column));
    await mouse.move(to.x + to.width / 2, to.y + to.height / 2, { steps: 6 });
    await mouse.up();
  }

  terminals(): Promise<string[]> {
    return this.evaluate((api) => api.window.terminals.map(({ name }) => name));
  }

  /** Shows the task's terminal tab and reads the rows on screen. */
  async terminalText(task: string): Promise<string> {
    await this.evaluate((api, identifier) => {
      const terminal = api.window.terminals.find(({ name }) => name.split(/\W+/).includes(identifier));
      if (!terminal) throw new Error(`No terminal is named with ${identifier}.`);
      terminal.show(true);
    }, task);
    const rows = await this.page.locator(".xterm-rows:visible > div").allTextContents();
    return rows.join("\n").replaceAll("\u00a0", " ");
  }

  /** Runs a command from the palette, by keyboard. */
  async palette(title: string): Promise<void> {
    await this.command("workbench.action.showCommands");
    await this.quickInput.fill(`>${title}`);
    await this.choose(title);
  }

  /** Answers the open quick pick or input box. */
  async pick(text: string): Promise<void> {
    await until(async () => !(await this.quickInput.inputValue()).startsWith(">"), "the command to ask");
    const isList = await this.page.locator(".quick-input-list").isVisible();
    await this.quickInput.fill(text);
    await (isList ? this.choose(text) : this.quickInput.press("Enter"));
  }

  private get quickInput(): Locator {
    return this.page.locator(".quick-input-widget .quick-input-box input:visible");
  }

  private choose(text: string): Promise<void> {
    return this.page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first().click();
  }

  notifications(): Promise<string[]> {
    return this.page.locator(".notification-list-item-message").allInnerTexts();
  }

  /** Changes settings as the settings editor would. `undefined` removes one. */
  async setSettings(settings: Settings, scope: "user" | "workspace" = "user"): Promise<void> {
    for (const [key, value] of Object.entries(settings)) {
      const change = { key, value, isGlobal: scope === "user" };
      await this.evaluate((api, to) => api.workspace.getConfiguration().update(to.key, to.value, to.isGlobal), change);
    }
  }

  async setTheme(theme: keyof typeof THEMES): Promise<void> {
    await this.setSettings({ "workbench.colorTheme": THEMES[theme].name });
    await this.page.locator(`.monaco-workbench.${THEMES[theme].cssClass}`).waitFor();
  }

  /** Reload Window: the extension host ends and a new one starts. */
  async reload(): Promise<void> {
    const loaded = this.page.waitForEvent("load");
    await this.evaluate((api) => void setTimeout(() => api.commands.executeCommand("workbench.action.reloadWindow")));
    await loaded;
    this.link = undefined;
    await this.ready();
  }

  /** The browser's reload, with the page's goodbye lost as it often is: the old extension host lives on. */
  async reloadPage(): Promise<void> {
    await this.page.evaluate("WebSocket.prototype.send = () => {}");
    await this.page.reload();
    this.link = undefined;
    await this.ready();
  }

  /** Closes this window alone, and waits until its extension host has ended. */
  async closeWindow(): Promise<void> {
    await this.page.goto("about:blank");
    await until(() => !this.link?.isOpen, "the extension host to end");
    await this.page.close();
  }

  /** Jidoka's entries in the Problems view, each as `line: message`. */
  problems(): Promise<string[]> {
    return this.evaluate((vscode) =>
      vscode.languages
        .getDiagnostics()
        .flatMap(([, found]) => found.filter(({ source }) => source === "Jidoka"))
        .map(({ range, message }) => `${range.start.line + 1}: ${message}`),
    );
  }

  /** Saves `test-results/<name>.png` and returns its path. */
  async screenshot(name: string): Promise<string> {
    const path = join(RESULTS, `${name}.png`);
    await this.page.screenshot({ path });
    return path;
  }
}

export const THEMES = {
  dark: { name: "Dark Modern", cssClass: "vs-dark" },
  light: { name: "Light Modern", cssClass: "vs" },
  highContrast: { name: "Default High Contrast", cssClass: "hc-black" },
};

async function boxOf(locator: Locator) {
  return until(() => locator.boundingBox(), `${locator} to be visible`);
}
