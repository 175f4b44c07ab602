import { randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { exclusively, readRecord, stampOf, writeAtomically } from "./files";
import { boardFolder, ensureBoardFolder } from "./folder";
import { isAlive } from "./liveness";

const ownerSchema = z.object({
  id: z.string(),
  pid: z.int().positive(),
  host: z.string(),
  since: z.number(),
  /** How its window did when it was last checked. A release that does not answer questions leaves this out. */
  window: z.enum(["open", "silent"]).optional().catch(undefined),
});
type Owner = z.infer<typeof ownerSchema>;
type Answer = NonNullable<Owner["window"]>;

export type Holder = "us" | "another" | "nobody";

/** What is known of the owner's window. It is `unknown` if the owner cannot be asked, and `gone` if there is no owner. */
export type Presence = Answer | "asked" | "unknown" | "gone";

/**
 * Which window may write a board. It is kept beside the board, where another editor sees it too, and it names a
 * process instead of expiring: a crashed window's board is free at once, and a sleeping laptop's stays its own.
 */
export class Ownership {
  private readonly id = randomUUID();
  private readonly path: string;
  /** An empty file that asks whether the owner still has a window. The owner removes it when it answers. */
  private readonly question: string;

  constructor(private readonly folder: string) {
    this.path = join(boardFolder(folder), "owner.json");
    this.question = join(boardFolder(folder), "owner.question");
  }

  async holder(): Promise<Holder> {
    const owner = await this.owner();
    if (!owner) return "nobody";
    return owner.id === this.id ? "us" : "another";
  }

  async presence(): Promise<Presence> {
    // In the opposite order to `take`, so that a question which is gone is never paired with the answer before it.
    const isAsked = (await stampOf(this.question)) !== undefined;
    const owner = await this.owner();
    if (!owner) return "gone";
    if (!owner.window || owner.host !== hostname()) return "unknown";
    return isAsked && owner.window === "open" ? "asked" : owner.window;
  }

  /** The holder does not change during `work`, so a take-over cannot fall between a check and a write. */
  async steady<T>(work: (holder: Holder) => Promise<T>): Promise<T> {
    await ensureBoardFolder(this.folder);
    return exclusively(this.path, async () => work(await this.holder()));
  }

  /** Call it within `steady`. */
  async take(window: Answer = "open"): Promise<void> {
    const owner: Owner = { id: this.id, pid: process.pid, host: hostname(), since: Date.now(), window };
    await writeAtomically(this.path, JSON.stringify(owner));
    await rm(this.question, { force: true });
  }

  ask(): Promise<void> {
    return writeFile(this.question, "");
  }

  answer(window: Answer): Promise<void> {
    return this.asHolder(() => this.take(window));
  }

  release(): Promise<void> {
    return this.asHolder(() => rm(this.path, { force: true }));
  }

  private async asHolder(work: () => Promise<void>): Promise<void> {
    if ((await this.holder()) !== "us") return;
    await this.steady(async (holder) => holder === "us" && work());
  }

  private async owner(): Promise<Owner | undefined> {
    const owner = await readRecord(this.path, ownerSchema);
    if (!owner || owner.id === this.id || owner.host !== hostname()) return owner;
    return isAlive(owner.pid, owner.since) ? owner : undefined;
  }
}
