import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Settings } from "../../model/settings";
import type { Variables } from "../../model/template";
import { removeTree } from "../../store/remove-tree";
import { type ProcessOptions, runProcess } from "../process/run";
import { type Interpreter, interpreterFor, utf8Output } from "./interpreter";
import { environmentName, referToVariables } from "./placeholders";

interface ScriptOptions extends ProcessOptions {
  variables?: Variables;
  shell?: Settings["scriptShell"];
}

/** In characters. Linux starts no program with a variable over 128 kB, and Windows none over 32,767 characters. */
const longestVariable = 30_000;

/** Runs a script from a temporary file. Resolves with its exit code, or rejects with the signal's reason. */
export async function runScript(source: string, options: ScriptOptions): Promise<number> {
  const { variables = {}, shell = "auto" } = options;
  const script = source.replace(/\r\n/g, "\n").replace(/^\s+(?=#!)/, "");
  const interpreter = interpreterFor(script, shell);
  const body = referToVariables(script, variables, interpreter.language);

  const folder = await mkdtemp(join(tmpdir(), "jidoka-script-"));
  try {
    const values = Object.entries(variables).map(([name, value]) => [environmentName(name), value]);
    const { env, long } = await fitEnvironment({ ...Object.fromEntries(values), ...options.env }, folder);
    const file = join(folder, interpreter.language === "powershell" ? "hook.ps1" : "hook");
    await writeFile(file, withPrelude(body, interpreter, long));
    const [program, ...args] = interpreter.command;
    return await runProcess(program, [...args, file], { ...options, env: { ...plainOutput(interpreter), ...env } });
  } finally {
    await removeTree(folder);
  }
}

/** PowerShell colours its errors and tables even in a pipe. */
function plainOutput({ language }: Interpreter): Record<string, string> {
  return language === "powershell" ? { NO_COLOR: "1" } : {};
}

/** A value too long for the environment is cut there, and is whole in the file that `NAME_FILE` names. */
async function fitEnvironment(
  values: Record<string, string>,
  folder: string,
): Promise<{ env: Record<string, string>; long: string[] }> {
  const env: Record<string, string> = {};
  const long: string[] = [];
  for (const [name, raw] of Object.entries(values)) {
    const value = raw.replaceAll("\0", "");
    env[name] = value.slice(0, longestVariable);
    if (value.length <= longestVariable) continue;
    long.push(name);
    env[`${name}_FILE`] = join(folder, name);
    await writeFile(join(folder, name), value);
  }
  return { env, long };
}

/** The prelude shares the first line, so that an error's line number is the one in the settings. */
function withPrelude(body: string, { language, strict }: Interpreter, long: string[]): string {
  switch (language) {
    case "shell": {
      // The dot keeps the line breaks that `$(…)` would trim, and `unset` takes the variable out of the environment.
      const reads = long.map(
        (name) => `unset ${name}; ${name}=$(cat "$${name}_FILE"; echo .); ${name}=\${${name}%.}; `,
      );
      return `${strict ? "set -e; " : ""}${reads.join("")}${body}\n`;
    }
    case "powershell": {
      const stop = "$ErrorActionPreference = 'Stop'; $PSNativeCommandUseErrorActionPreference = $true; ";
      const reads = long.map((name) => `$${name} = [IO.File]::ReadAllText($env:${name}_FILE); `);
      const whole = long.reduce((text, name) => text.replaceAll(`\${env:${name}}`, `\${${name}}`), body);
      // Windows PowerShell takes a file with no BOM for ANSI.
      return `\ufeff${strict ? utf8Output + stop : ""}${reads.join("")}${whole}\nexit $LASTEXITCODE\n`;
    }
    case "other":
      return `${body}\n`;
  }
}
