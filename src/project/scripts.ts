import which from "which";
import { Refusal } from "../model/refusal";
import type { Settings } from "../model/settings";
import { placeholder } from "../model/template";
import type { ProjectScript } from "../runtime/project/port";
import { Checkout } from "./checkout";
import { hasCommands } from "./shell";
import { missingFile, readTool } from "./tools";
import type { ToolScript } from "./tools/tool";

/**
 * What really runs: the setting, or else the script in the file that `scriptsFrom` names, read afresh from the checkout.
 * A setting that holds only comments means that the project has no such script.
 */
export async function scriptInForce(
  folder: string,
  { worktree }: Settings,
  name: "setup" | "run" | "teardown",
): Promise<ProjectScript | undefined> {
  const own = worktree[`${name}Command`];
  if (own.trim()) return hasCommands(own) ? { command: own, env: {} } : undefined;
  if (!worktree.scriptsFrom) return undefined;

  const checkout = await Checkout.open(folder);
  const tool = await readTool(checkout, worktree.scriptsFrom);
  if (!tool) throw new Refusal(missingFile(worktree.scriptsFrom), "missing");
  if (!tool.config) throw new Refusal([...checkout.problems].join(" ") || `${tool.file} cannot be read.`);
  const script = tool.config.scripts[name];
  return script && runnable(script, tool.config.env);
}

/** The patterns of the ignored files that a worktree gets: the tool's, then the settings', which so have the last word. */
export async function filesToCopy(folder: string, { worktree }: Settings): Promise<string[]> {
  const tool = worktree.scriptsFrom ? await readTool(await Checkout.open(folder), worktree.scriptsFrom) : undefined;
  const theirs = tool?.config?.copyFiles.filter((pattern) => !worktree.copyFiles.includes(pattern)) ?? [];
  return [...theirs, ...worktree.copyFiles];
}

function runnable({ text, shell, prelude = [] }: ToolScript, env: ProjectScript["env"]): ProjectScript {
  const program = shell === "zsh" && !which.sync("zsh", { nothrow: true }) ? "bash" : shell;
  const start = [`#!/usr/bin/env ${program.includes(" ") ? "-S " : ""}${program}`, ...prelude];
  if (text.search(placeholder) < 0) return { command: [...start, text].join("\n"), env };
  // Jidoka would fill in a `{{name}}` that the other tool leaves alone, so such a script goes through the environment.
  const run = shell === "pwsh" ? "Invoke-Expression $env:JIDOKA_SCRIPT" : 'eval "$JIDOKA_SCRIPT"';
  return { command: [...start, run].join("\n"), env: { ...env, JIDOKA_SCRIPT: text } };
}
