import { readdir, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { GitError } from "../git/errors";
import { git, gitList } from "../git/git";
import { messageOf } from "../model/refusal";
import { ifPresent } from "../store/files";
import { readText } from "../store/text";
import { parseTable, type Table } from "./formats";

/** Far more than any manifest. */
const largestFile = 5_000_000;

/**
 * The user's checkout, for reading. Paths are from the top of the repository, with `/`; outside a repository the top is
 * the workspace folder. A file that cannot be read counts as absent, and is noted in `problems`.
 */
export class Checkout {
  readonly problems = new Set<string>();
  private readonly tables = new Map<string, Promise<Table | undefined>>();
  readonly top: string;
  /** The workspace folder. */
  readonly folder: string;
  readonly isRepository: boolean;

  private constructor(top: string, folder: string, isRepository: boolean) {
    this.top = top;
    this.folder = folder;
    this.isRepository = isRepository;
  }

  static async open(folder: string): Promise<Checkout> {
    const answer = await gitList(folder, ["rev-parse", "--show-toplevel", "--show-prefix"]).catch(
      (error: unknown) => error,
    );
    const [top, prefix = ""]: string[] = Array.isArray(answer) ? answer : [];
    const checkout = new Checkout(top ?? folder, prefix.replace(/\/$/, ""), top !== undefined);
    if (answer instanceof GitError && answer.code === "notOwned") checkout.problems.add(answer.message);
    return checkout;
  }

  /** A path as the user knows it: from the workspace folder. */
  nameOf(path: string): string {
    return posix.relative(`/${this.folder}`, `/${path}`);
  }

  report(path: string, cause: string): void {
    this.problems.add(`${this.nameOf(path)} ${cause}.`);
  }

  /** The path as it is spelled on disk, where letter case may differ, as it can on macOS and Windows. */
  async find(folder: string, file: string): Promise<string | undefined> {
    let path = folder;
    for (const wanted of file.split("/")) {
      const names = await readdir(join(this.top, path)).catch((): string[] => []);
      const name = names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());
      if (!name) return undefined;
      path = posix.join(path, name);
    }
    return path;
  }

  async text(path: string): Promise<string | undefined> {
    try {
      const file = await ifPresent(stat(join(this.top, path)));
      if (!file) return undefined;
      if (!file.isFile()) throw new Error("it is not a file");
      if (file.size > largestFile) throw new Error("it is too large");
      return await readText(join(this.top, path));
    } catch (error) {
      this.report(path, `cannot be read: ${messageOf(error)}`);
      return undefined;
    }
  }

  table(path: string): Promise<Table | undefined> {
    const table = this.tables.get(path) ?? this.parse(path);
    this.tables.set(path, table);
    return table;
  }

  private async parse(path: string): Promise<Table | undefined> {
    const text = await this.text(path);
    if (text === undefined) return undefined;
    return parseTable(text, path).catch((error: unknown) => void this.report(path, messageOf(error)));
  }

  async isExecutable(path: string): Promise<boolean> {
    const file = await stat(join(this.top, path)).catch(() => undefined);
    return ((file?.mode ?? 0) & 0o100) !== 0;
  }

  /** Whether a new file at this path would show in `git status`. A folder's path ends in `/`. */
  async wouldShow(path: string): Promise<boolean> {
    if (!this.isRepository) return false;
    const options = { input: path, answers: [1] };
    return (await git(this.top, ["check-ignore", "--no-index", "-z", "--stdin"], options).catch(() => "")) === "";
  }

  /** The paths that `git ls-files` lists with these arguments. */
  async list(...args: string[]): Promise<string[]> {
    try {
      return await gitList(this.top, ["ls-files", "-z", ...args], { env: { GIT_LITERAL_PATHSPECS: "1" } });
    } catch (error) {
      this.problems.add(`The repository's files cannot be listed: ${messageOf(error)}`);
      return [];
    }
  }

  /** The files in a folder and `depth` levels below it, without asking git. */
  async walk(folder: string, depth: number, skipped: ReadonlySet<string>): Promise<string[]> {
    const entries = await readdir(join(this.top, folder), { withFileTypes: true }).catch(() => []);
    const found = entries.map((entry) => {
      const path = posix.join(folder, entry.name);
      if (!entry.isDirectory()) return [path];
      return depth > 0 && !skipped.has(entry.name) ? this.walk(path, depth - 1, skipped) : [];
    });
    return (await Promise.all(found)).flat().sort();
  }
}
