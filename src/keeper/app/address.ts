import { connect } from "node:net";
import { portsPerTask } from "../../model/project";
import type { Listener } from "./listeners";

const printedUrl =
  /\b(https?):\/\/(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\]):(\d+)(\/[\w./?=&%#~-]*)?(?=[^\w./?=&%#~-])/g;

/** How long a port that is neither asked for nor printed waits for a likelier one, such as an API's for its front end. */
const graceMs = 1500;
const answerMs = 5000;
const mostPrinted = 50;

/** Picks, among the ports that an app holds, the one that a person would open. */
export class AddressFinder {
  /** By port, in the order in which the app printed them. */
  private readonly printed = new Map<number, { scheme: string; path: string }>();
  private readonly seenAt = new Map<number, number>();
  private readonly speaksHttp = new Map<number, boolean>();
  private ending = "";

  constructor(private readonly asked: number) {}

  /** What the app prints only ranks its ports. It may name a port that it failed to get. */
  read(output: string): void {
    const text = this.ending + output;
    for (const [, scheme = "", port, path = ""] of text.matchAll(printedUrl)) {
      const isNew = !this.printed.has(Number(port)) && this.printed.size < mostPrinted;
      if (isNew) this.printed.set(Number(port), { scheme, path: path.replace(/\.+$/, "").replace(/^\/$/, "") });
    }
    this.ending = text.slice(-300);
  }

  async choose(listeners: Listener[]): Promise<string | undefined> {
    const own = listeners.filter(({ isOwn }) => isOwn).sort((a, b) => this.rank(a) - this.rank(b) || a.port - b.port);
    for (const port of this.speaksHttp.keys())
      if (!own.some((held) => held.port === port)) this.speaksHttp.delete(port);

    for (const listener of own) {
      const { port } = listener;
      const host = nameFor(listener, listeners);
      const { scheme = "http", path = "" } = this.printed.get(port) ?? {};
      if (host && this.isDue(port) && (scheme === "https" || (await this.answers(listener)))) {
        return `${scheme}://${host}:${port}${path}`;
      }
    }
    return undefined;
  }

  private rank({ port }: Listener): number {
    if (port === this.asked) return -1;
    const place = [...this.printed.keys()].indexOf(port);
    if (place >= 0) return place;
    return mostPrinted + Number(port < this.asked || port >= this.asked + portsPerTask);
  }

  private isDue(port: number): boolean {
    if (port === this.asked || this.printed.has(port)) return true;
    if (!this.seenAt.has(port)) this.seenAt.set(port, Date.now());
    return Date.now() - (this.seenAt.get(port) ?? 0) >= graceMs;
  }

  private async answers(listener: Listener): Promise<boolean> {
    const speaksHttp = this.speaksHttp.get(listener.port) ?? (await probe(listener));
    if (speaksHttp !== undefined) this.speaksHttp.set(listener.port, speaksHttp);
    return speaksHttp ?? false;
  }
}

/** A name that leads to this listener and to no other process, which may have the same port on another address. */
export function nameFor({ host, port }: Listener, listeners: Listener[]): string | undefined {
  const rivals = listeners.filter((other) => !other.isOwn && other.port === port);
  if (rivals.length === 0) return "localhost";
  return host === "*" || rivals.some((rival) => rival.host === host) ? undefined : host;
}

/** Whether it serves pages. Undefined if it has not said yet, as a server that is still compiling does not. */
function probe({ host, port }: Listener): Promise<boolean | undefined> {
  return new Promise((resolve) => {
    const socket = connect({ host: host === "[::1]" ? "::1" : "127.0.0.1", port, timeout: answerMs });
    socket.write(`HEAD / HTTP/1.1\r\nHost: localhost:${port}\r\nConnection: close\r\n\r\n`);
    socket.once("data", (data) => {
      // A debugger and a reload socket answer in HTTP/1.0 400 and 426, to say that they take only WebSockets.
      resolve(/^HTTP\/(?!1\.0 400|1\.1 426)/.test(data.toString("latin1")));
      socket.destroy();
    });
    socket.once("timeout", () => socket.destroy());
    socket.once("error", () => {}).once("close", () => resolve(undefined));
  });
}
