import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Terminal } from "@xterm/headless";
import { createAgents } from "../../src/keeper/client/agents";
import type { AgentChoice } from "../../src/model/agent";
import { parseConfig } from "../../src/model/config";
import type { Message } from "../../src/model/session";
import type { Answer, Signal } from "../../src/model/signal";
import { taskSchema } from "../../src/model/task";
import type { HeadlessRun, Launch } from "../../src/runtime/ports";
import { keeperBundle } from "./keeper";
import { scratch } from "./scratch";
import { until } from "./until";

type Raw = Record<string, unknown>;
type Start = Partial<Omit<Launch, "choice" | "settings" | "column">> &
  Partial<AgentChoice> & { settings?: Raw; column?: string };
type SignalOf<Type> = Extract<Signal, { type: Type }>;

export type KeeperRig = Awaited<ReturnType<typeof aKeeper>>;
export type AgentRig = Awaited<ReturnType<KeeperRig["start"]>>;

/** A real keeper and the editor's side of it, with no board in between. `profiles` is `jidoka.agent.profiles`. */
export async function aKeeper(folder: string, env: Record<string, string>, profiles: Raw) {
  const options = { folder, env, keeperScript: await keeperBundle(), stateFolder: scratch() };
  const log: string[] = [];
  const signals = new Map<string, { number: number; signal: Signal }[]>();
  let count = 0;

  function runOf({ agent = Object.keys(profiles)[0] ?? "", mode = "acceptEdits", settings = {}, ...rest }: Start) {
    const { config, problems } = parseConfig({ ...settings, agent: { profiles, ...(settings.agent as Raw) } });
    if (!config) throw new Error(problems.join("\n"));
    const id = ++count;
    const times = { position: id, createdAt: 0, updatedAt: 0 };
    return {
      process: `p${id}`,
      task: taskSchema.parse({ id, uuid: `uuid-${id}`, identifier: `W${id}`, title: "Task", column: "c", ...times }),
      cwd: folder,
      env: {},
      readable: [],
      ...rest,
      choice: { agent, mode, model: rest.model, effort: rest.effort, definition: rest.definition },
      settings: config.settings,
      column: config.workflow.columns.find(({ id }) => id === rest.column),
    };
  }

  const rig = {
    options,
    log,
    agents: createAgents({ ...options, log: (line) => log.push(line) }),
    /** Set it to leave signals unacknowledged, as a board that cannot be saved does. */
    refusesSignals: false,

    connect: () =>
      rig.agents.connect(async (process, number, signal) => {
        if (rig.refusesSignals) throw new Error("The disk is full.");
        const list = signals.get(process) ?? [];
        if (number > (list.at(-1)?.number ?? 0)) list.push({ number, signal });
      }),

    /** A new extension host, as after Reload Window. */
    async reload(changes: Partial<typeof options> = {}) {
      await rig.agents.disconnect();
      rig.agents = createAgents({ ...options, ...changes, log: (line) => log.push(line) });
      return rig.connect();
    },

    records(): { pid: number; address: string; scratch: string; kept?: unknown[] }[] {
      const names = readdirSync(options.stateFolder, { recursive: true, encoding: "utf8" });
      const files = names.filter((name) => name.endsWith(".json"));
      return files.map((name) => JSON.parse(readFileSync(join(options.stateFolder, name), "utf8")));
    },

    headless: (run: Start & Pick<HeadlessRun, "prompt"> & Partial<Pick<HeadlessRun, "signal" | "onOutput">>) =>
      rig.agents.runHeadless({ signal: new AbortController().signal, onOutput() {}, ...runOf(run) } as HeadlessRun),

    async start(start: Start = {}) {
      const launch = runOf(start);
      const { process } = launch;
      const list: { number: number; signal: Signal }[] = [];
      signals.set(process, list);
      await rig.agents.launch(launch);
      let cursor = 0;
      let messages = 0;

      const agent = {
        process,
        task: launch.task,
        all: <Type extends Signal["type"]>(type: Type) =>
          list.map(({ signal }) => signal).filter((signal): signal is SignalOf<Type> => signal.type === type),
        types: () => list.map(({ signal }) => signal.type),

        /** The first signal of this type after the one that `next` last gave. */
        async next<Type extends Signal["type"]>(type: Type): Promise<SignalOf<Type>> {
          const find = () => list.findIndex(({ signal }, index) => index >= cursor && signal.type === type) + 1;
          cursor = await until(find, type).catch(async () => {
            const screen = await agent.open().replayed();
            throw new Error([`No ${type} after: ${JSON.stringify(list)}`, screen, ...log].join("\n"));
          });
          return list[cursor - 1]?.signal as SignalOf<Type>;
        },

        async send(text: string, kind: Message["kind"] = "text") {
          const message = { id: `m${++messages}`, text, kind };
          await rig.agents.setOutbox(process, [message]);
          return message;
        },
        /** Sends a message and waits for the end of its turn. */
        async turn(text: string) {
          await agent.send(text);
          await agent.next("delivered");
          return agent.next("turnEnded");
        },
        answer: (request: string | undefined, answer: Answer) => rig.agents.answer(process, request ?? "", answer),
        stop: () => rig.agents.stop(process),

        /** A terminal tab. */
        open(size = { columns: 120, rows: 32 }) {
          const terminal = new Terminal({ cols: size.columns, rows: size.rows, allowProposedApi: true });
          const state = { hasData: false, exit: undefined as { code?: number } | undefined };
          const attachment = rig.agents.attach(process, size, {
            onData: (data) => terminal.write(data, () => Object.assign(state, { hasData: true })),
            onExit: (code) => Object.assign(state, { exit: { code } }),
          });
          terminal.onData(attachment.write);
          const text = () => {
            const buffer = terminal.buffer.active;
            const rows = Array.from({ length: buffer.length }, (_, row) =>
              buffer.getLine(row)?.translateToString(true),
            );
            return rows.join("\n").trimEnd();
          };
          const shows = (wanted: string) =>
            until(() => text().includes(wanted)).catch(() => {
              throw new Error(`No "${wanted}" after ${agent.types().join(", ")} in:\n${text()}`);
            });
          const replayed = () => until(() => state.hasData || state.exit).then(text);
          return { ...attachment, state, text, shows, replayed };
        },
      };
      return agent;
    },

    /** Ends every agent; the keeper then leaves by itself. */
    async close() {
      rig.refusesSignals = false;
      const alive = await rig.reload();
      await Promise.all(alive.map((process) => rig.agents.stop(process)));
      await rig.agents.disconnect();
    },
  };
  await rig.connect();
  return rig;
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container with no init, nothing collects a dead orphan.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
