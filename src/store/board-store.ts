import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { Low } from "lowdb";
import { type Board, emptyBoard } from "../model/board";
import { messageOf, Refusal } from "../model/refusal";
import { serial } from "../runtime/lanes";
import type { BoardStore, StoreState } from "../runtime/ports";
import { BoardFile } from "./board-file";
import type { StoreLocation } from "./folder";
import { HandOver, isVacant, type ReachWindow } from "./hand-over";
import { type Holder, Ownership, type Presence } from "./ownership";
import { poll, type Stop, watchBoardFolder } from "./watch";

const editorWriteMs = 100;

const ownedElsewhere = "This board is open in another window, so it is read-only here. Take it over to change it.";
const whyReadOnly: Record<Presence, string> = {
  open: ownedElsewhere,
  asked: ownedElsewhere,
  unknown:
    "This board is open in another window, or was: one with an older Jidoka or on another machine cannot be asked. " +
    "Take it over to change it.",
  silent: "This board was open in another window, which does not answer. This one takes over unless that comes back.",
  gone: "This board was open in another window, which has closed. This one takes over unless that comes back.",
};

export interface StoreOptions extends StoreLocation {
  /** For a process that can outlive its window. Without it, the window counts as open. */
  reachWindow?: ReachWindow;
}

export function createBoardStore({ reachWindow = async () => {}, ...location }: StoreOptions): BoardStore {
  return new FileBoardStore(location, reachWindow);
}

class FileBoardStore implements BoardStore {
  private readonly file: BoardFile;
  private readonly db: Low<Board>;
  private readonly ownership: Ownership;
  private readonly handOver: HandOver;
  private readonly inTurn = serial();
  private readonly listeners: ((state: StoreState) => void)[] = [];

  private owned = true;
  /** Until the folder has a board, every window may be the one to make it. */
  private hasBoard = false;
  /** Why the file cannot be reached at all. */
  private failure?: string;
  /** The save that has not begun. Later ones join it, since only the latest board matters. */
  private next?: { board: Board; done: Promise<void> };
  /** A save has something to tell, which waits until no change is under way. */
  private hasNews = false;
  private following?: { asOwner: boolean; stop: Stop };

  constructor(
    private readonly location: StoreLocation,
    reachWindow: ReachWindow,
  ) {
    this.file = new BoardFile(location);
    this.db = new Low(this.file, emptyBoard());
    this.ownership = new Ownership(location.folder);
    this.handOver = new HandOver(this.ownership, reachWindow);
  }

  open(): Promise<StoreState> {
    return this.inTurn(async () => {
      try {
        if (await this.file.exists()) await this.load((holder) => holder !== "another");
        else this.follow();
        // After a reload the owner is about to hand over, and the first command should not be refused meanwhile.
        if (this.isShared) await this.handOver.askAndWait();
        if (this.isShared) await this.takeIfDue();
      } catch (error) {
        await this.db.read().catch(() => {});
        this.owned = false;
        this.failure = `The board is read-only, because .jidoka cannot be used: ${messageOf(error)}`;
      }
      return this.state();
    });
  }

  save(board: Board): Promise<void> {
    if (this.next) {
      this.next.board = board;
      return this.next.done;
    }
    const done: Promise<void> = this.inTurn(async () => {
      const next = this.next;
      if (next?.done !== done) throw new Refusal("The board was changed elsewhere. Try again.", "conflict");
      this.next = undefined;
      await this.write(next.board);
    });
    this.next = { board, done };
    return done;
  }

  takeOver(): Promise<StoreState> {
    return this.inTurn(async () => {
      if (await this.file.exists()) await this.load(() => true);
      if (!this.owned) throw this.refusal();
      return this.state();
    });
  }

  onChange(listener: (state: StoreState) => void): void {
    this.listeners.push(listener);
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      this.following?.stop();
      this.owned = false;
      this.failure = "The board is closed.";
      await this.ownership.release();
    });
  }

  /** Reads the board, and takes it from its holder if `wants` says so. */
  private async load(wants: (holder: Holder) => boolean | Promise<boolean>): Promise<void> {
    // Under the lock, a window that only looks on would hold up the owner's saves.
    if (!(await wants("another")) && (await this.ownership.holder()) === "another") return this.read(false);
    await this.ownership.steady(async (holder) => {
      const wasInUse = holder === "us";
      await this.read(wasInUse || (await wants(holder)));
      if (!this.owned) return;
      if (!wasInUse) await this.ownership.take();
      this.handOver.reset();
      if (this.file.condition === "sound") await this.file.adopt(this.db.data);
      // A file that breaks while the board is open may be in the middle of an edit, so it stays until the next save.
      else if (this.file.condition === "missing" || !wasInUse) await this.db.write();
    });
  }

  private async read(asOwner: boolean): Promise<void> {
    const before = this.db.data;
    await this.db.read();
    this.db.data = sharingTasks(this.db.data, before);
    this.hasBoard = true;
    this.failure = undefined;
    this.owned = asOwner && this.file.condition !== "newer";
    this.follow();
  }

  private async write(board: Board): Promise<void> {
    if (!this.owned) throw this.refusal();
    const saved = await this.ownership.steady(async (holder) => {
      if (holder === "another") return false;
      do {
        if (await this.file.hasChanged()) {
          if (await this.holdsAnotherBoard()) return false;
          this.hasNews = true;
        }
        if (holder === "nobody") await this.ownership.take();
        this.hasBoard = true;
        this.hasNews ||= this.file.needsKeeping;
      } while (!(await this.file.replaceWith(board)));
      this.db.data = board;
      return true;
    });
    if (saved) return;
    await this.load((holder) => holder !== "another");
    this.announce();
    throw this.refusal();
  }

  /** Whether a file that has changed is to be taken in. One that is gone or cannot be read gives way to a save. */
  private async holdsAnotherBoard(): Promise<boolean> {
    await this.file.read();
    if (this.file.condition === "damaged") {
      // Most editors empty a file and then write it.
      await sleep(editorWriteMs);
      await this.file.read();
    }
    return !this.hasBoard || !["missing", "damaged"].includes(this.file.condition);
  }

  /** An owner that misses an event finds out at its next save. A read-only window also waits for the owner to go. */
  private follow(): void {
    if (this.following?.asOwner === this.owned) return;
    this.following?.stop();
    const look = (): Promise<void> => this.inTurn(() => this.look());
    const lookAndAnswer = async (): Promise<void> => void (await Promise.all([look(), this.handOver.answer()]));
    this.following = {
      asOwner: this.owned,
      stop: this.owned ? watchBoardFolder(this.location.folder, lookAndAnswer) : poll(look),
    };
  }

  /** Takes in what other windows, and people with a text editor, have done. */
  private async look(): Promise<void> {
    if (this.next || this.failure || !(this.hasBoard || (await this.file.exists()))) return;
    if (this.isShared) {
      const { notice } = this.state();
      await this.takeIfDue();
      if (this.owned || this.state().notice !== notice) return this.announce();
    }
    const isLost = this.owned && (await this.ownership.holder()) !== "us";
    if (isLost || (await this.file.hasChanged())) {
      const wasOwned = this.owned;
      await this.load((holder) => holder === "nobody" && wasOwned);
      return this.announce();
    }
    if (this.hasNews && !this.next) this.announce();
  }

  private async takeIfDue(): Promise<void> {
    if (await this.handOver.isOurTurn()) await this.load(async () => isVacant(await this.ownership.presence()));
  }

  /** Whether it is read-only for no other reason than that it has another owner. */
  private get isShared(): boolean {
    return !this.owned && this.file.condition !== "newer";
  }

  private announce(): void {
    this.hasNews = false;
    // A save that is still waiting was made from the board that this one replaces.
    this.next = undefined;
    for (const listener of this.listeners) listener(this.state());
  }

  private state(): StoreState {
    const notice = this.failure ?? (this.isShared ? whyReadOnly[this.handOver.presence] : this.file.notice);
    return { board: this.db.data, owned: this.owned, notice };
  }

  private refusal(): Refusal {
    const { owned, notice = ownedElsewhere } = this.state();
    return new Refusal(owned ? "The board was changed elsewhere. Try again." : notice, "conflict");
  }
}

/** A task that did not change keeps its identity, which is how the runtime and the webview tell. */
function sharingTasks(board: Board, before: Board): Board {
  const known = new Map(before.tasks.map((task) => [task.uuid, task]));
  const tasks = board.tasks.map((task) => {
    const same = known.get(task.uuid);
    return same && isDeepStrictEqual(same, task) ? same : task;
  });
  return { ...board, tasks };
}
