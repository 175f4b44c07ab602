import { copyFile, readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Adapter } from "lowdb";
import type { Board } from "../model/board";
import { BoardCopy } from "./board-copy";
import { ifPresent, removeLeftovers, stampOf, writeIfUnchanged } from "./files";
import { boardFolder, type StoreLocation } from "./folder";
import { parseBoard, type Reading, serializeBoard } from "./format";

const name = ".jidoka/board.json";

/** lowdb's adapter for the board file. It reads whatever can be saved, and never writes over what it could not read. */
export class BoardFile implements Adapter<Board> {
  /** What the latest read found. `flawed` is a board with values that had to be replaced; `damaged` is no whole board. */
  condition: "sound" | "missing" | "flawed" | "damaged" | "newer" = "missing";
  /** What the person should know about the latest read or write. */
  notice?: string;

  private readonly path: string;
  private readonly copy: BoardCopy;
  private stamp?: string;

  constructor(location: StoreLocation) {
    this.path = join(boardFolder(location.folder), "board.json");
    this.copy = new BoardCopy(location);
  }

  async exists(): Promise<boolean> {
    return (await stampOf(this.path)) !== undefined || this.copy.exists();
  }

  /** Whether something else has written or removed the file since we last read or wrote it. */
  async hasChanged(): Promise<boolean> {
    return (await stampOf(this.path)) !== this.stamp;
  }

  async read(): Promise<Board | null> {
    const stamp = await stampOf(this.path);
    const bytes = await ifPresent(readFile(this.path));
    this.stamp = stamp;
    const file = bytes && parseBoard(bytes);
    if (file?.newerVersion) return this.newer(file);
    if (file && !file.damage && file.flaws.length === 0) return this.found("sound", file.board);

    const copy = await this.copy.read();
    if (!bytes) {
      if (copy?.newerVersion) return this.newer(copy);
      return this.found("missing", copy?.board, copy && `${name} was missing, so the board comes from its copy.`);
    }
    const { board, damage, flaws } = parseBoard(bytes, copy?.board);
    if (damage && copy)
      return this.found("damaged", copy.board, `${name} ${damage}, so the board comes from its copy.`);
    if (damage) return this.found("damaged", board, `${name} ${damage}, so the board shows what could be read of it.`);
    const paths = flaws.length > 3 ? `${flaws.slice(0, 3).join(", ")} and ${flaws.length - 3} more` : flaws.join(", ");
    return this.found("flawed", board, `${name} had missing or unknown values, which were replaced: ${paths}.`);
  }

  async write(board: Board): Promise<void> {
    await this.replaceWith(board);
  }

  /** False if something else has written the file since it was last read, which is then left as it is. */
  async replaceWith(board: Board): Promise<boolean> {
    if (this.needsKeeping) await this.keepAside();
    if (this.condition !== "sound") await this.copy.review();
    const content = serializeBoard(board);
    const stamp = await writeIfUnchanged(this.path, content, this.stamp);
    if (!stamp) return false;
    this.stamp = stamp;
    this.condition = "sound";
    await this.copy.write(board, content);
    return true;
  }

  get needsKeeping(): boolean {
    return this.condition === "flawed" || this.condition === "damaged";
  }

  /** Brings the copy up to a file that was read, and clears away the half-written files of a crash. */
  async adopt(board: Board): Promise<void> {
    await removeLeftovers(this.path);
    await this.copy.review();
    await this.copy.write(board, serializeBoard(board));
  }

  private found(condition: BoardFile["condition"], board?: Board, notice?: string): Board | null {
    this.condition = condition;
    this.notice = notice;
    return board ?? null;
  }

  private newer({ board, newerVersion }: Reading): Board | null {
    const notice = `${name} is from a newer release (format ${newerVersion}), so it is read-only. Update Jidoka.`;
    return this.found("newer", board, notice);
  }

  private async keepAside(): Promise<void> {
    const kept = `board.${new Date().toISOString().replace(/[:.]/g, "-")}.json`;
    await ifPresent(copyFile(this.path, join(dirname(this.path), kept)));
    this.notice = `${this.notice ?? ""} The file as it was is kept as .jidoka/${kept}.`.trim();
  }
}
