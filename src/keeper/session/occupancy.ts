import type { Occupation } from "../../model/session";
import type { Signal } from "../../model/signal";
import type { Background } from "./background";
import type { Observer } from "./observer";
import type { Outbox } from "./outbox";
import type { Turn } from "./turn";

/** In milliseconds. Nothing tells that another program's child has ended. */
const backgroundRecheck = 3000;

interface Parts {
  turn: Turn;
  outbox: Outbox;
  observer: Observer;
  background: Background;
}

/** Tells the board what an idle agent would lose if it were suspended, and when it no longer would. */
export class Occupancy {
  private told: Occupation | undefined;
  private hasBackground = false;
  private recheck: NodeJS.Timeout | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly emit: (signal: Signal) => void,
    private readonly ended: AbortSignal,
  ) {}

  /** Looks at the keyboard and the screen. What passes by itself, like a spinner, is not news. */
  glance(): void {
    const now = this.now();
    if (now !== "work" && now !== this.told) this.tell(now);
  }

  /** Looks at the processes too, and keeps doing so until they have ended. */
  async inspect(): Promise<void> {
    if (this.parts.turn.phase !== "idle" || this.ended.aborted) return;
    this.hasBackground = await this.parts.background.isAtWork();
    clearTimeout(this.recheck);
    if (this.hasBackground) this.recheck = setTimeout(() => void this.inspect(), backgroundRecheck).unref();
    this.glance();
  }

  /** The board's view is always a moment old. So this has the last word, and no key can come between it and `stop`. */
  async yieldIfFree(stop: () => void): Promise<void> {
    await this.inspect();
    const now = this.now();
    if (now) this.tell(now);
    else if (!this.ended.aborted) {
      this.emit({ type: "yielded" });
      stop();
    }
  }

  private now(): Occupation | undefined {
    const { turn, outbox, observer } = this.parts;
    if (turn.phase !== "idle" || turn.isWaiting || outbox.inFlight || outbox.hasNext) return "work";
    const view = observer.keyboard.isInUse ? "draft" : observer.view();
    if (view === "draft" || view === "dialog") return view;
    if (this.hasBackground) return "background";
    return view === "busy" ? "work" : undefined;
  }

  private tell(by: Occupation | undefined): void {
    this.told = by;
    if (!this.ended.aborted) this.emit({ type: "occupied", by });
  }
}
