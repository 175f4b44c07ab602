import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { limits } from "../model/limits";
import { Emitter } from "./emitter";
import { Lanes } from "./lanes";

const half = limits.keptOutputLength / 2;
const flushMs = 100;

/** The start and the end of a text of any length. */
class Excerpt {
  private head = "";
  private tail = "";
  private length = 0;

  add(text: string): void {
    const room = half - this.head.length;
    this.length += text.length;
    this.head += text.slice(0, room);
    this.tail = (this.tail + text.slice(room)).slice(-half);
  }

  toString(): string {
    const omitted = this.length - this.head.length - this.tail.length;
    return `${this.head}${omitted > 0 ? `\n… ${omitted} characters left out …\n` : ""}${this.tail}`;
  }
}

interface OutputWriter {
  write(text: string): void;
  close(): Promise<void>;
}

/** Each run's output, in a file of its own. However much a run prints, memory, disk and listeners get a bounded share. */
export class RunOutputs {
  readonly written: Emitter<{ task: string; run: string; text: string }>;
  private readonly live = new Map<string, () => string>();
  private readonly lanes = new Lanes();

  constructor(
    private readonly folder: string,
    private readonly onError: (error: unknown) => void,
  ) {
    this.written = new Emitter(onError);
  }

  open(task: string, run: string): OutputWriter {
    const whole = new Excerpt();
    let news = new Excerpt();
    let timer: NodeJS.Timeout | undefined;
    let saved = Promise.resolve();
    const flush = (): void => {
      clearTimeout(timer);
      timer = undefined;
      const text = String(news);
      if (text === "") return;
      news = new Excerpt();
      this.written.emit({ task, run, text });
      // As it goes, so that an interrupted run keeps what it printed.
      saved = this.lanes.run(run, () => this.save(run, String(whole))).catch(this.onError);
    };
    this.live.set(run, () => {
      flush();
      return String(whole);
    });
    return {
      write(text) {
        whole.add(text);
        news.add(text);
        timer ??= setTimeout(flush, flushMs);
      },
      close: async () => {
        flush();
        await saved;
        this.live.delete(run);
      },
    };
  }

  /** For output that arrives whole. */
  keep(run: string, text: string): void {
    const excerpt = new Excerpt();
    excerpt.add(text);
    this.lanes.run(run, () => this.save(run, String(excerpt))).catch(this.onError);
  }

  async read(run: string): Promise<string> {
    return (
      this.live.get(run)?.() ??
      this.lanes.run(run, () => readFile(outputPath(this.folder, run), "utf8")).catch(() => "")
    );
  }

  remove(run: string): Promise<void> {
    return this.lanes.run(run, () => rm(outputPath(this.folder, run), { force: true }));
  }

  private async save(run: string, text: string): Promise<void> {
    await mkdir(dirname(outputPath(this.folder, run)), { recursive: true });
    await writeFile(outputPath(this.folder, run), text, { mode: 0o600 });
  }
}

/** The id comes from a file that can be edited by hand. */
export function outputPath(folder: string, run: string): string {
  return join(folder, ".jidoka", "runs", `${encodeURIComponent(run)}.log`);
}
