import { setTimeout as sleep } from "node:timers/promises";
import { familyOf } from "../../hooks/process/tree";
import { interpreterFor } from "../../hooks/script/interpreter";
import { runScript } from "../../hooks/script/run";
import { messageOf } from "../../model/refusal";
import type { AppSpec, Numbered } from "../protocol";
import type { Services } from "../stage";
import { endStrays, markOf } from "../strays";
import { AddressFinder } from "./address";
import { listenersOf } from "./listeners";
import { AppLog } from "./log";

/** A dev server must not open a browser of its own, and Python would hold its log back. */
const usual = { BROWSER: "none", PYTHONUNBUFFERED: "1" };

/** In milliseconds. Only on Linux is a look cheap, since it starts no process. */
const pauses = process.platform === "linux" ? { searching: 200, serving: 1000 } : { searching: 1000, serving: 3000 };

/** One task's app, from its launch to its exit. It tells where the app answers, for as long as the app holds that port. */
export class App {
  private readonly stopping = new AbortController();
  private readonly over = new AbortController();
  private readonly finder: AddressFinder;
  private readonly ended: Promise<void>;

  constructor(
    private readonly spec: AppSpec,
    private readonly services: Pick<Services, "id" | "log">,
    private readonly emit: (signal: Numbered["signal"]) => void,
  ) {
    this.finder = new AddressFinder(Number(spec.env.PORT));
    emit({ type: "launched", pid: 0 });
    this.ended = this.run();
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.ended;
  }

  private async run(): Promise<void> {
    const { spec, services } = this;
    const { signal } = this.stopping;
    const log = new AppLog(spec.log, services.log);
    let exit: { code: number; reason?: string };
    try {
      const code = await runScript(waitingForJobs(spec), {
        ...spec,
        env: { ...usual, ...spec.env, ...markOf(services.id, spec.process) },
        keepsInputOpen: true,
        signal,
        onStart: (pid) => void this.watch(pid),
        onOutput: (text) => this.finder.read(log.write(text)),
      });
      exit = { code };
    } catch (error) {
      exit = { code: 1, reason: messageOf(error) };
    }
    this.over.abort();
    await Promise.allSettled([endStrays(services.id, spec.process), log.close()]);
    this.emit({ type: "exited", ...exit, stopped: signal.aborted });
  }

  private async watch(pid: number): Promise<void> {
    const { signal } = this.over;
    let shown: string | undefined;
    while (!signal.aborted) {
      // An address that cannot be checked may be anyone's.
      const url = await familyOf(pid)
        .then(listenersOf)
        .then((listeners) => this.finder.choose(listeners))
        .catch((error) => void this.services.log(`The app's ports could not be read: ${messageOf(error)}`));
      if (url !== shown && !signal.aborted) this.emit({ type: "serving", url });
      shown = url;
      await sleep(url ? pauses.serving : pauses.searching, undefined, { signal }).catch(() => {});
    }
  }
}

/** A script may start all of its servers with `&`, and they would end with it. */
function waitingForJobs({ command, shell }: AppSpec): string {
  const isShell = interpreterFor(command.trimStart(), shell).language === "shell";
  return isShell ? `${command}\njidoka_exit=$?; wait; exit $jidoka_exit` : command;
}
