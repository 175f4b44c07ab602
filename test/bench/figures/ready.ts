import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { aClaude, aRepo, cleanEnv, type Repo, repoAt, scratch, until } from "../../support";
import { type Editor, inEditor } from "../../support/editor";
import { marking } from "../marking";
import { compare, type Figure, median, none } from "../report";

const ROUNDS = 5;
const BURST = 5;
const PACKAGES = { express: "5.1.0", jest: "29.7.0", eslint: "9.39.1" };

const npm = (cwd: string, env: NodeJS.ProcessEnv, ...args: string[]) =>
  execFileSync("npm", args, { cwd, env, encoding: "utf8", stdio: "pipe" }).trim();

/** A project with real packages, and the environment in which they install from a warm cache alone. */
function aProjectWithPackages() {
  const repo = aRepo({
    ".gitignore": "node_modules\n",
    "package.json": JSON.stringify({ name: "site", scripts: { test: "jest" }, dependencies: PACKAGES }),
    "site.test.js": 'test("loads", () => expect(require("express")).toBeDefined());\n',
  });
  const cache = { npm_config_cache: scratch(), npm_config_audit: "false", npm_config_fund: "false" };
  // With each package's address in the lock file, an install needs nothing but the cached archives.
  npm(repo.path, { ...process.env, ...cache }, "install", "--no-omit-lockfile-registry-resolved");
  repo.commit({}, "Lock the packages");
  const registry = npm(repo.path, process.env, "config", "get", "registry");
  const env = { ...cache, npm_config_registry: registry, npm_config_offline: "true" };
  const count = npm(repo.path, process.env, "ls", "--all", "--parseable").split("\n").length - 1;
  if (count < 300) throw new Error(`The project has only ${count} packages.`);
  return { repo, env, count };
}

function timeByHand(repo: Repo, branch: string, env: NodeJS.ProcessEnv): number {
  const path = join(scratch(), branch);
  const began = performance.now();
  repo.git("worktree", "add", "-b", branch, path);
  npm(path, env, "ci");
  return performance.now() - began;
}

function moveAll(editor: Editor, tasks: string[]): Promise<number> {
  return editor.evaluate(async (api, tasks) => {
    const asked = Date.now();
    await Promise.all(
      tasks.map((task) => api.commands.executeCommand("jidoka.moveTask", { task, column: "executing" })),
    );
    return asked;
  }, tasks);
}

/** An agent starts only once its worktree is set up, so its start is the moment from which the tests can run. */
export const ready: Figure = async () => {
  const { repo, env, count } = aProjectWithPackages();
  const byHand = { ...cleanEnv(scratch()), ...env };
  const { claude, timeStarts } = marking(await aClaude());
  const [singles, baselines]: number[][] = [[], []];
  const paths: string[] = [];

  const burst = await inEditor({ folder: repo.path, claude, env }, async (editor) => {
    await editor.openBoard();
    await editor.command("jidoka.setUpProject", {});

    async function start(cards: number): Promise<number[]> {
      const tasks: string[] = [];
      for (let card = 0; card < cards; card++) tasks.push((await editor.createTask({ title: "Task" })).identifier);
      await until(() => existsSync(join(`${repo.path}.worktrees`, ".spare")), "the spare", 300_000);
      await sleep(3000);
      baselines.push(timeByHand(repo, `plain-${baselines.length}`, byHand));
      const times = await timeStarts(cards, () => moveAll(editor, tasks));
      for (const task of tasks) {
        const { worktreePath = "" } = await editor.untilTask(task, { agentState: "idle" });
        npm(worktreePath, byHand, "test");
        paths.push(worktreePath);
        // The first stays, and the keeper with it.
        if (task !== "W1") await editor.command("jidoka.suspendSession", { task });
      }
      return times;
    }

    for (let round = 0; round <= ROUNDS; round++) singles.push(...(await start(1)));
    return start(BURST);
  });

  const file = "node_modules/express/index.js";
  const copies = [repo.path, ...paths].map(repoAt);
  for (const copy of copies) copy.write({ [file]: copy.path });
  const reached = copies.filter((copy) => copy.read(file) !== copy.path).length;

  const plain = { baseline: median(baselines), of: "`git worktree add` and `npm ci`" };
  return [
    compare(`Move → tests can run, ${count} packages`, { value: median(singles.slice(1)), ...plain, limit: 0.2 }),
    compare("The same, for a board's first agent", { value: singles[0], ...plain }),
    compare(`The same, for the first of ${BURST} cards moved at once`, { value: Math.min(...burst), ...plain }),
    compare("The same, for the last of them", { value: Math.max(...burst), ...plain }),
    none("Copies of a package that a write into another reached", reached, `of ${copies.length}`),
  ];
};
