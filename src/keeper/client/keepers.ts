import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import * as z from "zod";
import type { Workspace } from "../../agents/spec";
import { removeOldTraces } from "../../guards/trace";
import type { Signal } from "../../model/signal";
import { type Numbered, protocol } from "../protocol";
import { type KeeperRecord, keeperIds, readKeeperRecord, recordsFolder, removeRecord } from "../record";
import { endStrays } from "../strays";
import { KeeperGone, Link, type Notice } from "./link";
import { startKeeper } from "./start";

export interface AgentsOptions extends Workspace {
  /** The path of `keeper.js`. */
  keeperScript: string;
  /** The same folder for all of the user's windows. It is created with the first keeper. */
  stateFolder: string;
  log(line: string): void;
}

export type OnSignal = (process: string, number: number, signal: Numbered["signal"]) => Promise<void>;

const keeperDied: Signal = {
  type: "exited",
  code: 1,
  stopped: false,
  reason: "The keeper, which holds the agents' terminals, has gone. Retry resumes the conversation.",
};

/** A board's keepers, from one `connect` to the next `disconnect`: the current one, and older ones that are retiring. */
export class Keepers {
  /** Which keeper holds each session. */
  readonly holders = new Map<string, Link>();
  /** Who reads each headless run's output. */
  readonly readers = new Map<string, (text: string) => void>();
  /** Resolves once `holders` has the sessions of the keepers that were running. */
  joined: Promise<unknown> | undefined;
  private readonly links = new Set<Link>();
  private readonly records: Promise<string>;
  private readonly handling = new Set<Promise<void>>();
  private build: string | undefined;
  private newest: Promise<Link | undefined> = Promise.resolve(undefined);
  private isClosed = false;

  constructor(
    private readonly options: AgentsOptions,
    private readonly onSignal: OnSignal,
  ) {
    this.records = recordsFolder(options.stateFolder, options.folder);
  }

  /** Joins those that are running, and resolves once what they kept has been handled. */
  async find(): Promise<void> {
    this.newest = this.joinAll();
    this.joined = this.newest.catch(() => {});
    await this.newest;
    await Promise.all(this.handling);
  }

  /** The keeper for new processes, which is started if there is none. */
  current(): Promise<Link> {
    const current = this.newest.catch(() => undefined).then((link) => (link?.isOpen ? link : this.start()));
    this.newest = current;
    return current;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.newest.catch(() => {});
    await Promise.all([...this.links].map((link) => link.close()));
  }

  private async joinAll(): Promise<Link | undefined> {
    let current: Link | undefined;
    for (const id of await keeperIds(await this.records)) {
      const link = await this.join(id);
      if (!link) continue;
      if (link.record.build === (await this.ownBuild())) current = link;
      else link.post({ type: "retire", evenWaiting: link.record.protocol !== protocol });
    }
    return current;
  }

  private async start(): Promise<Link> {
    const { keeperScript, env, folder, log } = this.options;
    if (this.isClosed) throw new Error("The board has been closed.");
    const link = await this.join(await startKeeper(keeperScript, await this.records, await this.ownBuild(), env));
    if (!link) throw new KeeperGone();
    removeOldTraces(folder).catch((error) => log(`Old traces could not be removed: ${error}`));
    return link;
  }

  private async ownBuild(): Promise<string> {
    this.build ??= createHash("sha256")
      .update(await readFile(this.options.keeperScript))
      .digest("hex");
    return this.build;
  }

  private async join(id: string): Promise<Link | undefined> {
    const record = await readKeeperRecord(await this.records, id);
    if (!record) return undefined;
    const link: Link = new Link(record, (notice) => this.take(link, notice));
    try {
      const processes = await link.call({ type: "hello", token: record.token, editor: true });
      for (const process of z.array(z.string()).parse(processes)) this.holders.set(process, link);
    } catch {
      this.waitFor(this.clearUpAfter(record));
      return undefined;
    }
    this.links.add(link);
    void link.closed.then(() => this.waitFor(this.lose(link)));
    return link;
  }

  private take(link: Link, notice: Notice): void {
    if (notice.type === "log") this.options.log(notice.line);
    if (notice.type === "output") this.readers.get(notice.process)?.(notice.data);
    if (notice.type !== "signal" || this.isClosed) return;
    const { process, number, signal } = notice;
    if (signal.type === "launched") this.holders.set(process, link);
    if (signal.type === "exited") this.holders.delete(process);
    const acknowledge = (): void => link.post({ type: "acknowledge", process, number });
    this.waitFor(this.handle(notice).then((isHandled) => isHandled && acknowledge()));
  }

  private waitFor(work: Promise<unknown>): void {
    const handled: Promise<void> = work
      .catch((error) => this.options.log(`Could not clear up after a keeper: ${error}`))
      .then(() => void this.handling.delete(handled));
    this.handling.add(handled);
  }

  private async handle({ process, number, signal }: Numbered): Promise<boolean> {
    try {
      await this.onSignal(process, number, signal);
      return true;
    } catch (error) {
      this.options.log(`An agent's ${signal.type} signal was not taken in: ${error}`);
      return false;
    }
  }

  private async lose(link: Link): Promise<void> {
    this.links.delete(link);
    if (this.isClosed) return;
    await this.clearUpAfter(link.record);
    for (const [process, holder] of this.holders) {
      if (holder !== link) continue;
      this.holders.delete(process);
      void this.handle({ process, number: Number.POSITIVE_INFINITY, signal: keeperDied });
    }
  }

  /** A keeper that left in good order has removed its record, or added its last signals. Any other has died. */
  private async clearUpAfter({ id }: KeeperRecord): Promise<void> {
    const record = await readKeeperRecord(await this.records, id);
    if (!record) return;
    if (!record.kept) await endStrays(id);
    const handled = await Promise.all((record.kept ?? []).map((kept) => !kept || this.handle(kept)));
    if (handled.every(Boolean)) removeRecord(await this.records, record);
  }
}
