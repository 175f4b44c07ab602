import { posix } from "node:path";
import type { Tool } from "../../model/project";
import type { Checkout } from "../checkout";
import { changeFolder, quote } from "../shell";
import { conductor } from "./conductor";
import { cursor } from "./cursor";
import { emdash } from "./emdash";
import { Fields } from "./fields";
import { paseo } from "./paseo";
import { superset } from "./superset";
import type { ToolConfig, ToolDefinition, ToolScript } from "./tool";

export const tools: Record<Tool, ToolDefinition> = { conductor, cursor, superset, emdash, paseo };

export interface ToolFile {
  name: Tool;
  file: string;
  /** Absent if the file cannot be read. The checkout's problems then say why. */
  config?: Required<ToolConfig>;
}

/** A tool's file in the workspace folder, or else at the top of the repository. */
export async function readTool(
  checkout: Checkout,
  name: Tool,
  platform = process.platform,
): Promise<ToolFile | undefined> {
  for (const folder of new Set([checkout.folder, ""])) {
    const paths = await Promise.all(tools[name].files.map((file) => checkout.find(folder, file)));
    const file = paths.find((path) => path !== undefined);
    if (!file) continue;
    const config = await readConfig(checkout, folder, tools[name], platform);
    return { name, file, config: config && folder !== checkout.folder ? fromTop(config, checkout, name) : config };
  }
  return undefined;
}

export function missingFile(name: Tool): string {
  return `${tools[name].files[0]} was not found, though jidoka.worktree.scriptsFrom is "${name}".`;
}

async function readConfig(
  checkout: Checkout,
  folder: string,
  tool: ToolDefinition,
  platform: NodeJS.Platform,
): Promise<ToolFile["config"]> {
  const opened: Fields[] = [];
  async function open(file: string): Promise<Fields | undefined> {
    const path = await checkout.find(folder, file);
    const table = path && (await checkout.table(path));
    if (!table) return undefined;
    opened.push(new Fields(checkout, path, table));
    return opened.at(-1);
  }
  const config = await tool.read({ checkout, folder, platform, open });
  if (!config) return undefined;

  for (const fields of opened) {
    const keys = fields.unknownKeys();
    const count = keys.length === 1 ? "a key" : "keys";
    if (keys.length > 0) checkout.report(fields.file, `has ${count} that Jidoka does not know: ${keys.join(", ")}`);
  }
  const patterns = (config.copyFiles ?? []).map((line) => line.trim()).filter((line) => /^[^#]/.test(line));
  return { scripts: config.scripts, copyFiles: patterns, env: config.env ?? {} };
}

/** Jidoka starts scripts in the workspace folder, and gives paths from there. This file expects the top for both. */
function fromTop(config: Required<ToolConfig>, { folder }: Checkout, name: Tool): Required<ToolConfig> {
  const up = posix.relative(`/${folder}`, "/");
  const prelude = Object.entries(tools[name].variables).flatMap(([variable, fact]) => {
    if (fact === "checkout") return `export ${variable}="$(cd "$${variable}"/${quote(up)} && pwd)"`;
    return fact === "worktree" ? `export ${variable}="$(git rev-parse --show-toplevel)"` : [];
  });
  const moved = (script: ToolScript): ToolScript =>
    script.shell === "pwsh"
      ? { ...script, text: `cd ${up}\n${script.text}` }
      : {
          ...script,
          text: `${changeFolder(folder, "")}\n${script.text}`,
          prelude: [...prelude, ...(script.prelude ?? [])],
        };
  const scripts = Object.entries(config.scripts).map(([key, script]) => [key, script && moved(script)]);
  const copyFiles = config.copyFiles.flatMap((pattern) => {
    const [, sign = "", path = ""] = /^(!?)\/?(.*)$/.exec(pattern) ?? [];
    if (path.startsWith(`${folder}/`)) return sign + path.slice(folder.length);
    return /\/./.test(pattern) && !path.startsWith("**/") ? [] : pattern;
  });
  return { ...config, scripts: Object.fromEntries(scripts), copyFiles };
}
