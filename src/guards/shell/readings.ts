import { fromPowerShell } from "./windows";

/**
 * The scripts that a shell tool's command may mean. On Windows, a CLI may hand it to Git Bash or to PowerShell, and
 * does not always say which. The backslash in `api\.env` is an escape to the one and part of a path to the other.
 */
export function readingsOf(script: string, tool?: string): string[] {
  if (tool === "PowerShell") return [fromPowerShell(script)];
  if (process.platform !== "win32" && !/\b(cmd|powershell|pwsh|remove-item)\b/i.test(script)) return [script];
  // Escaped quotes and spaces stay as they are, so that both readings have the same commands.
  const withPaths = script.replace(/\\./gsu, (pair) => (/[\p{L}\p{N}_.*]/u.test(pair) ? `\\${pair}` : pair));
  return withPaths === script ? [script] : [script, withPaths];
}
