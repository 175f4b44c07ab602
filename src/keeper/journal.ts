import type { Numbered } from "./protocol";

/** Keeps each signal until an editor has acknowledged it. */
export class Journal {
  private readonly signals = new Map<string, Numbered>();

  get kept(): Numbered[] {
    return [...this.signals.values()];
  }

  /** Numbers and keeps one process's signals. */
  writer(process: string): (signal: Numbered["signal"]) => Numbered {
    let last: Numbered | undefined;
    return (signal) => {
      // Only the latest activity matters, so a long turn with no editor attached takes no more room than a short one.
      if (signal.type === "working" && last?.signal.type === "working") this.acknowledge(process, last.number);
      last = { process, number: (last?.number ?? 0) + 1, signal };
      this.signals.set(`${process}/${last.number}`, last);
      return last;
    };
  }

  acknowledge(process: string, number: number): void {
    this.signals.delete(`${process}/${number}`);
  }
}
