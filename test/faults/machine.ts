import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { endProcesses, processTrees } from "../../scripts/editor/processes";
import type { PublicTask } from "../../src/model/task";
import { cleanEnv, keeperBundle, scratch, until } from "../support";

/**
 * An agent that costs almost nothing. Its task's title is one word, and it logs each line that is typed. It leaves a
 * process behind in the background, as real ones do. One whose title starts with "quick" ends once `go` exists.
 */
const AGENT = `
log() { echo "$title $*" >> "$HOME/agents.log"; }
title=\${1%%[!a-z0-9]*}
log started
(nohup tail -f "$0" >/dev/null 2>&1 &)
case $title in quick*)
  until [ -e "$HOME/go" ]; do sleep 0.1; done
  echo "$title" > "$title.txt"
  log ended
  exit
esac
echo ready
while read -r line; do log got "$line"; echo ready; done
`;

const COLUMNS = [
  { id: "todo", name: "Todo", role: "backlog" },
  { id: "doing", name: "Doing", role: "doing" },
  { id: "review", name: "Review", role: "review" },
  { id: "done", name: "Done", role: "done" },
];

let windowScript: Promise<string> | undefined;

async function bundleWindow(): Promise<string> {
  const outfile = join(scratch(), "window.js");
  const entryPoints = [join(__dirname, "window-main.ts")];
  await build({ entryPoints, outfile, bundle: true, platform: "node", mainFields: ["module", "main"] });
  return outfile;
}

export class Window {
  private lastId = 0;
  private readonly waiting = new Map<number, (reply: { value?: unknown; error?: string }) => void>();

  constructor(readonly process: ChildProcess) {
    process.on("message", (reply) => this.waiting.get(reply.id)?.(reply));
    process.on("disconnect", () => {
      for (const settle of this.waiting.values()) settle({ error: "The window ended." });
    });
  }

  call<T>(name: string, argument?: object): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.set(++this.lastId, ({ value, error }) => (error ? reject(new Error(error)) : resolve(value as T)));
      this.process.send({ id: this.lastId, name, argument }, (error) => error && reject(error));
    });
  }

  async tasks(): Promise<PublicTask[]> {
    return (await this.call<{ tasks: PublicTask[] }>("getBoard")).tasks;
  }

  /** Waits until the agents' states, in the order of their tasks, are these. */
  async untilStates(...expected: string[]): Promise<PublicTask[]> {
    return until(async () => {
      const tasks = await this.tasks();
      const states = tasks.map(({ agentState }) => agentState).join();
      if (states !== expected.join()) throw new Error(`They are ${states}.`);
      return tasks;
    }, `the states ${expected}`);
  }

  async kill({ withChildren = false } = {}): Promise<void> {
    const exited = once(this.process, "exit");
    if (withChildren) {
      // Stopped first, so that it starts no child after they are listed.
      this.process.kill("SIGSTOP");
      endProcesses(processTrees(({ pid }) => pid === this.process.pid));
    }
    this.process.kill("SIGKILL");
    await exited;
  }
}

export type Machine = ReturnType<typeof aMachine>;

/** One user's computer: the windows on it share a home, the extension's storage and the session limit. */
function aMachine(slots: number, moreSettings: object) {
  const home = scratch({ "agent.sh": AGENT, "agents.log": "" });
  const [storage, script] = [join(home, "storage"), join(home, "agent.sh")];
  const profiles = { cheap: { command: "sh", args: [script, "{{prompt}}"] } };
  const settings = {
    columns: COLUMNS,
    ...moreSettings,
    agent: { default: "cheap", profiles, maxConcurrentSessions: slots },
  };
  const all = () => processTrees(({ command }) => command.includes(`${home}/`));
  const stop = () => endProcesses(all());
  process.prependListener("exit", stop);

  return {
    home,
    /** What the windows have logged. */
    output: "",

    /** `wrapper` is a command that runs the window's own. */
    async open(folder: string, wrapper: string[] = []): Promise<Window> {
      windowScript ??= bundleWindow();
      const options = JSON.stringify({ folder, storage, settings, keeperScript: await keeperBundle() });
      const [command, ...args] = [...wrapper, process.execPath, await windowScript, options];
      const env = { ...cleanEnv(home), TMPDIR: scratch() };
      const child = spawn(command, args, { env, stdio: ["ignore", "pipe", "inherit", "ipc"] });
      child.stdout?.on("data", (text) => (this.output += text));
      const window = new Window(child);
      await window.tasks();
      return window;
    },

    keepers: () => all().filter(({ command }) => /^\S+ [^{]*keeper\.js/.test(command)),
    /** A shell's subshells have its command line, and are not counted. */
    agents() {
      const shells = all().filter(({ command }) => command.split(" ")[1] === script);
      const roots = shells.filter(({ parent }) => !shells.some(({ pid }) => pid === parent));
      return roots.map(({ pid, command }) => ({ pid, title: command.split(" ")[2].match(/^[a-z0-9]+/)?.[0] }));
    },
    strays: () => all().filter(({ command }) => command === `tail -f ${script}`),
    /** What the agents have logged: a title, then `started`, `ended` or `got` and a line. */
    log: () => readFileSync(join(home, "agents.log"), "utf8").split("\n").slice(0, -1),

    close() {
      process.off("exit", stop);
      stop();
    },
  };
}

/** Call it in a `describe`. Each test gets a machine of its own, and a failed one prints what its windows logged. */
export function useMachine(slots: number, started: (machine: Machine) => void, settings = {}): void {
  let machine: Machine;
  before(function () {
    if (process.platform === "win32") this.skip();
  });
  beforeEach(() => started((machine = aMachine(slots, settings))));
  afterEach(function () {
    if (this.currentTest?.state === "failed") console.log(machine.output.slice(-4000));
    machine.close();
  });
}
