import { randomUUID } from "node:crypto";
import { withoutEditor } from "../../agents/environment";
import { findAdapter } from "../../agents/registry";
import { specOf } from "../../agents/spec";
import type { Agents } from "../../runtime/ports";
import { type Request, runResultSchema } from "../protocol";
import { attachTab } from "./attach";
import { type AgentsOptions, Keepers } from "./keepers";
import { KeeperGone, type Link } from "./link";
import type { Terminals } from "./terminals";

/** The editor's side of the keeper. */
export function createAgents(options: AgentsOptions): Agents & Terminals {
  let keepers: Keepers | undefined;
  const launches = new Map<string, Promise<unknown>>();

  function connected(): Keepers {
    if (!keepers) throw new Error("This window does not own the board, so it cannot run agents.");
    return keepers;
  }

  /** A keeper with nothing to hold may leave at the very moment that it is given something. */
  async function withKeeper<Result>(use: (link: Link) => Promise<Result>, canRetry: () => boolean): Promise<Result> {
    try {
      return await use(await connected().current());
    } catch (error) {
      if (!(error instanceof KeeperGone && canRetry())) throw error;
      return use(await connected().current());
    }
  }

  async function start(process: string, request: Promise<Request>): Promise<void> {
    const launched = request.then((ready) =>
      withKeeper(
        (link) => link.call(ready),
        () => !keepers?.holders.has(process),
      ),
    );
    launches.set(process, launched);
    await launched.finally(() => launches.delete(process));
  }

  async function holderOf(process: string): Promise<Link | undefined> {
    await launches.get(process)?.catch(() => {});
    await keepers?.joined;
    return keepers?.holders.get(process);
  }

  /** A process that is gone needs nothing, and its `exited` signal says so. */
  async function tell(request: Extract<Request, { process: string }>): Promise<void> {
    const link = await holderOf(request.process);
    if (!link?.understands(request.type)) return;
    await link.call(request).catch((error) => {
      if (!(error instanceof KeeperGone)) throw error;
    });
  }

  return {
    idOf: (name) => findAdapter(name)?.id ?? name,

    async connect(onSignal) {
      const earlier = keepers;
      const joining = new Keepers(options, onSignal);
      keepers = joining;
      await Promise.all([joining.find(), earlier?.close()]);
      return [...joining.holders.keys()];
    },

    // Whatever is wrong, `launch` will say.
    expect: () => void keepers?.current().catch(() => {}),

    launch: (launch) =>
      start(
        launch.process,
        specOf(launch, options).then((spec) => ({ type: "launch", spec })),
      ),

    launchApp(app) {
      const spec = { ...app, env: { ...withoutEditor(options.env), ...app.env } };
      return start(app.process, Promise.resolve({ type: "launchApp", spec }));
    },

    stop: (process) => tell({ type: "stop", process }),
    setOutbox: (process, messages) => tell({ type: "outbox", process, messages }),
    setColumn: (process, column) => tell({ type: "column", process, column }),
    setAllowed: (process, rules) => tell({ type: "allow", process, rules }),
    answer: (process, request, answer) => tell({ type: "answer", process, request, answer }),

    async runHeadless({ signal, onOutput, onFailure, ...run }) {
      const process = randomUUID();
      const { readers } = connected();
      const spec = await specOf({ ...run, process, headless: true }, options);
      let hasBegun = false;
      readers.set(process, (text) => {
        hasBegun = true;
        onOutput(text);
      });
      const runOn = async (link: Link): Promise<unknown> => {
        signal.throwIfAborted();
        const stop = (): void => link.post({ type: "stop", process });
        signal.addEventListener("abort", stop);
        return link.call({ type: "run", spec }).finally(() => signal.removeEventListener("abort", stop));
      };
      try {
        const { failure, ...result } = runResultSchema.parse(await withKeeper(runOn, () => !hasBegun));
        if (failure === undefined) return result;
        await onFailure?.(result);
        throw new Error(failure);
      } catch (error) {
        throw signal.aborted ? signal.reason : error;
      } finally {
        readers.delete(process);
      }
    },

    attach(process, size, viewer) {
      const keeper = holderOf(process).then((link) => (link?.understands("attach") ? link.record : undefined));
      return attachTab(keeper, process, size, viewer);
    },

    async disconnect() {
      const leaving = keepers;
      keepers = undefined;
      await leaving?.close();
    },
  };
}
