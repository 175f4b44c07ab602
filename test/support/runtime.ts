import { join } from "node:path";
import { gitWorktrees } from "../../src/git/worktrees";
import { createAgents } from "../../src/keeper/client/agents";
import { findTask } from "../../src/model/board";
import type { Notice } from "../../src/model/notice";
import { publicTask } from "../../src/model/task";
import { projectIn } from "../../src/project/setup";
import type { Host } from "../../src/runtime/ports";
import { openRuntime } from "../../src/runtime/runtime";
import { createBoardStore } from "../../src/store/board-store";
import { createSlots } from "../../src/store/slots";
import { aRepo, type Claude, cleanEnv, keeperBundle, type Repo, scratch, until } from ".";
import { configOf } from "./scenario";

export interface ProjectOptions {
  repo?: Repo;
  /** Nested, and without the `jidoka.` prefix: `{ agent: { maxConcurrentSessions: 1 } }`. */
  settings?: Record<string, unknown>;
  /** Becomes the `claude` profile. Without it the default agent is `line`, a cheap CLI with no hooks. */
  claude?: Claude;
  /** The extension's global storage. Projects that share it share the session limit. */
  storage?: string;
  host?: Partial<Host>;
}

const line = { command: process.execPath, args: [join(__dirname, "../fixtures/line-agent.cjs"), "{{prompt}}"] };

/** The real runtime, with real git, store and keeper, and no editor. `close` it at the end of the test. */
export async function aProject(options: ProjectOptions = {}) {
  const { repo = aRepo(), claude, storage = scratch() } = options;
  const folder = repo.path;
  const keeperScript = await keeperBundle();
  const env = claude?.env ?? cleanEnv(scratch());
  const notices: Notice[] = [];
  const log: string[] = [];
  const sounds: string[] = [];
  claude?.trust(repo);

  const configFor = (settings: Record<string, unknown> = {}) => {
    const agent = (settings.agent ?? {}) as { profiles?: object };
    // Never an agent that came with the machine.
    const profiles = { line, claude: { command: claude?.command ?? join(storage, "no-claude") }, ...agent.profiles };
    return configOf({ ...settings, agent: { default: claude ? "claude" : "line", ...agent, profiles } });
  };

  async function open(config: ReturnType<typeof configOf>) {
    const host: Host = {
      folder,
      name: "repo",
      isTrusted: () => true,
      async updateSetting(key, value) {
        const [section, name] = key.split(".");
        const now = window.runtime.config.settings;
        window.runtime.configure(configOf({ ...now, [section]: name ? { ...now[section], [name]: value } : value }));
      },
      playSound: async (sound) => void sounds.push(sound),
      mcpAccess: async () => undefined,
      log: (text) => void log.push(text),
      ...options.host,
    };
    const ports = {
      host,
      store: createBoardStore({ folder, storage }),
      slots: createSlots({ folder, storage }),
      worktrees: gitWorktrees(folder, host.log),
      project: projectIn(folder, host.log),
      agents: createAgents({ folder, keeperScript, stateFolder: storage, env, log: host.log }),
    };
    const runtime = await openRuntime(ports, config);
    runtime.onNotice((notice) => notices.push(notice));
    return { ports, runtime };
  }

  let window = await open(configFor(options.settings));
  const project = {
    repo,
    storage,
    notices,
    log,
    sounds,
    get runtime() {
      return window.runtime;
    },
    get ports() {
      return window.ports;
    },
    /** The person's operations: `project.do.moveTask({ task: "W1", column: "executing" })`. */
    get do() {
      return window.runtime.operations;
    },
    task(identifier: string) {
      const task = findTask(window.runtime.board, identifier);
      if (!task) throw new Error(`There is no ${identifier}.`);
      return publicTask(task);
    },
    /** Resolves with the task once it fits. If it never does, the error shows the task and the log. */
    async until(identifier: string, condition: (task: ReturnType<typeof publicTask>) => unknown) {
      await until(() => condition(project.task(identifier)), String(condition)).catch((error) => {
        error.message += `\n${JSON.stringify(findTask(window.runtime.board, identifier), undefined, 1)}\n${log.join("\n")}`;
        throw error;
      });
      return project.task(identifier);
    },
    configure: (settings: Record<string, unknown>) => window.runtime.configure(configFor(settings)),
    /** Reload Window: the agents stay, and a new runtime takes the board up. */
    async reload(meanwhile?: () => unknown) {
      await window.runtime.close();
      await meanwhile?.();
      window = await open(window.runtime.config);
    },
    /** Ends the agents too. */
    async close() {
      const { runtime, ports } = window;
      await runtime.close();
      const processes = await ports.agents.connect(async () => {});
      await Promise.all(processes.map((process) => ports.agents.stop(process)));
      await ports.agents.disconnect();
    },
  };
  return project;
}

export type Project = Awaited<ReturnType<typeof aProject>>;

/** Call it in a `describe`. The projects that it opens are closed after each test. */
export function useProjects(): typeof aProject {
  const opened: Project[] = [];
  afterEach(() => Promise.all(opened.splice(0).map((project) => project.close())));
  return async (options) => {
    const project = await aProject(options);
    opened.push(project);
    return project;
  };
}
