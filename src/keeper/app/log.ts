import { appendFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { messageOf } from "../../model/refusal";

/** In characters. A log that grows past twice this is cut back to it. */
const kept = 256 * 1024;
const flushMs = 100;

/** The end of an app's output, in a file. However much the app prints, it takes bounded memory and disk. */
export class AppLog {
  private unwritten = "";
  private length = 0;
  private timer: NodeJS.Timeout | undefined;
  private written: Promise<unknown>;

  constructor(
    private readonly path: string,
    private readonly report: (line: string) => void,
  ) {
    this.written = this.attempt(
      mkdir(dirname(path), { recursive: true }).then(() => writeFile(path, "", { mode: 0o600 })),
    );
  }

  /** Returns the text without its colours. */
  write(printed: string): string {
    const text = stripVTControlCharacters(printed);
    this.unwritten = (this.unwritten + text).slice(-kept);
    this.timer ??= setTimeout(() => this.flush(), flushMs);
    return text;
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.flush();
    await this.written;
  }

  private flush(): void {
    this.written = this.written.then(() => this.attempt(this.append()));
  }

  private async append(): Promise<void> {
    const text = this.unwritten;
    this.unwritten = "";
    this.timer = undefined;
    this.length += text.length;
    if (this.length <= 2 * kept) return appendFile(this.path, text, { mode: 0o600 });
    this.length = kept;
    await writeFile(this.path, ((await readFile(this.path, "utf8")) + text).slice(-kept));
  }

  private attempt(writing: Promise<unknown>): Promise<unknown> {
    return writing.catch((error) => this.report(`The app's log could not be written: ${messageOf(error)}`));
  }
}
