import { tableAt } from "../formats";
import type { Place } from "./place";

export interface Manager {
  name: "npm" | "pnpm" | "yarn" | "bun";
  /** What runs a package's program. */
  exec: string;
}

export type PackageScripts = ReadonlyMap<string, string>;

export async function packageScripts(place: Place): Promise<PackageScripts> {
  const entries = Object.entries(tableAt(await place.table("package.json"), "scripts"));
  return new Map(entries.flatMap(([name, text]) => (typeof text === "string" && text.trim() ? [[name, text]] : [])));
}

export function runScript({ name: manager }: Manager, script: string, args?: string): string {
  // `bun test` is Bun's own test runner.
  const isShort = manager !== "bun" && /^(test|start)$/.test(script);
  return [manager, !isShort && "run", script, args && manager === "npm" && "--", args].filter(Boolean).join(" ");
}

/** What `npm init` writes, and its like: a script that only prints or exits. */
const placeholder = /^\s*((echo\b("[^"]*"|'[^']*'|[^&|;"'])*|exit( \d+)?|true|:)\s*(&&|;|$)\s*)+$/;
const watchFlag = /\s--watch(All)?(=true)?(?=\s|$)|(?<=\b(mocha|ava|tap|vitest)\b[^&|;]*)\s-w(?=\s|$)/g;

/** Runners that wait for changes unless they are told otherwise. */
const watchers: { command: RegExp; unless: RegExp; args?: string }[] = [
  { command: /\bvitest\s+(watch|dev)\b/, unless: /--run\b/, args: "--run" },
  { command: /\bvitest\b/, unless: /\bvitest\b[^&|;]*\s(run|--run|--no-watch|--watch[= ]false)\b|\bCI=/ },
  { command: /\b(react-scripts|react-app-rewired|craco|rescripts) test\b/, unless: /--watchAll[= ]false|\bCI=/ },
  { command: /\bng test\b/, unless: /--no-watch|--watch[= ]false/, args: "--watch=false" },
  { command: /\bkarma start\b/, unless: /--single-?run/i, args: "--single-run" },
];

/** The command that runs a package's tests once. */
export function testCommand(manager: Manager, scripts: PackageScripts): string | undefined {
  const commands = ["test", "test:ci", "test:run", "test:once", "test:unit"].flatMap((name) => {
    const text = scripts.get(name);
    const command = text && !placeholder.test(text) && runOnce(manager, scripts, name);
    return command ? [{ command, isPlain: command === runScript(manager, name) && name !== "test:unit" }] : [];
  });
  return (commands.find(({ isPlain }) => isPlain) ?? commands[0])?.command;
}

function runOnce(manager: Manager, scripts: PackageScripts, name: string, callers: string[] = []): string | undefined {
  const text = scripts.get(name) ?? "";
  const plain = runScript(manager, name);
  if (callers.includes(name) || /\b(nodemon|cypress open)\b/.test(text)) return undefined;

  // Arguments do not reach a script that another one calls, so one that needs them is called directly.
  const steps = text.split("&&").map((step) => /^\s*(?:npm|pnpm|yarn|bun) (?:run )?([\w:-]+)\s*$/.exec(step)?.[1]);
  const called = steps.filter((step): step is string => step !== undefined && scripts.has(step));
  const commands = called.map((step) => runOnce(manager, scripts, step, [...callers, name]));
  if (called.some((step, index) => commands[index] !== runScript(manager, step))) {
    if (commands.includes(undefined)) return undefined;
    if (called.length === steps.length) return commands.join("\n");
    return commands.some((command) => command?.includes("CI=true")) ? `CI=true ${plain}` : undefined;
  }

  const once = text.replace(watchFlag, "");
  if (once !== text) {
    if (/\bvitest\b/.test(lastCommand(text))) return runScript(manager, name, "--run");
    if (/\b(jest|(react-scripts|craco) test)\b/.test(lastCommand(text))) {
      return runScript(manager, name, `${/--watchAll/.test(text) ? "--watchAll" : "--watch"}=false`);
    }
    if (/\bng test\b/.test(text)) return runScript(manager, name, "--watch=false");
    if (/[&|;\n]/.test(text)) return undefined;
    return once.replace(/^\s*((?:\w+=\S*\s+)*)(?!\w+=|node |bun |npx |\s)/, `$1${manager.exec} `);
  }
  const watcher = watchers.find(({ command, unless }) => command.test(text) && !unless.test(text));
  if (!watcher) return plain;
  return watcher.args ? runScript(manager, name, watcher.args) : `CI=true ${plain}`;
}

export function lintCommand(manager: Manager, scripts: PackageScripts): string | undefined {
  const name = ["lint", "lint:check", "eslint"].find((name) => !placeholder.test(scripts.get(name) ?? ":"));
  return name && runScript(manager, name);
}

/** Servers that ignore `PORT`, and take `--port`. */
const needsPortFlag = new RegExp(
  `(^|\\s)(${[
    "vite(?!\\s+build)",
    "(astro|svelte-kit|vitepress|react-router|wrangler( pages)?|storybook|rsbuild) (dev|preview)",
    "(ng|webpack|rspack|vue-cli-service|ember) serve",
    "webpack-dev-server",
    "remix vite:dev",
    "gatsby develop",
    "(docusaurus|expo) start",
    "eleventy .*--serve",
    "(next|nuxt|nuxi)\\b.*\\s(-p|--port)[ =]\\d+",
  ].join("|")})(\\s|$)`,
);

/** A library's `dev` script only watches its source. */
const noApp = /^$|^(tsc|tsdown|jest|vitest|unbuild)(\s[^&|;]*)?$/;

export function appCommand(manager: Manager, scripts: PackageScripts): string | undefined {
  const name = ["dev", "start:dev", "develop", "start", "serve"].find((name) => !noApp.test(scripts.get(name) ?? ""));
  if (!name) return undefined;
  const last = lastCommand(scripts.get(name) ?? "");
  // In `concurrently "vite" "node api"` the flag would go to the wrong program.
  const takesFlag = needsPortFlag.test(last.replace(/"[^"]*"|'[^']*'/g, "")) && !/\$\{?PORT\b/.test(last);
  return runScript(manager, name, takesFlag ? '--port "$PORT"' : undefined);
}

/** The one that a script's arguments go to. */
function lastCommand(script: string): string {
  return script.split(/[&|;]/).at(-1) ?? "";
}
