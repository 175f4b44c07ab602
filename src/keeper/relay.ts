import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hookTimeout, isToolGate } from "../agents/common/hooks";

/**
 * Posts a command hook's input to the keeper. Exit code 2 is a refusal, so a keeper that fails opens no hole. A CLI lets
 * a call through when its hook runs out of time, so the relay gives up a minute before that.
 */
const relay = `
const refuse = (why) => process.stderr.write("Jidoka could not check this: " + why + "\\n", () => process.exit(2));
process.on("uncaughtException", (error) => refuse(error.message));
setTimeout(() => refuse("its keeper did not answer"), ${(hookTimeout - 60) * 1000}).unref();
const { JIDOKA_HOOK_URL, CLAUDE_ENV_FILE = "" } = process.env;
const url = JIDOKA_HOOK_URL + "/" + process.argv[2] + "?" + new URLSearchParams({ envFile: CLAUDE_ENV_FILE });
const request = require("node:http").request(url, { method: "POST", agent: false }, async (response) => {
  if (response.statusCode !== 200) return refuse("its keeper answered with " + response.statusCode);
  process.stdout.write(await require("node:stream/consumers").buffer(response));
});
process.stdin.pipe(request);
`;

/** Writes the relay and the script that starts it, unless they are in place, and returns that script's path. */
export function writeRelay(folder: string, platform = process.platform, node = process.execPath): string {
  const script = join(folder, "relay.cjs");
  const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  // The agent's NODE_OPTIONS are for the project's Node, and may keep this one from starting.
  const [name, content] =
    platform === "win32"
      ? ["hook.cmd", batchFile(node)]
      : ["hook", `NODE_OPTIONS= ELECTRON_RUN_AS_NODE=1 exec ${quote(node)} ${quote(script)} "$@"\n`];
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  replace(script, relay);
  replace(join(folder, name), content);
  return join(folder, name);
}

/** Another agent may run the file at this moment, and an empty one would allow its call. */
function replace(file: string, content: string): void {
  if (existsSync(file) && readFileSync(file, "utf8") === content) return;
  writeFileSync(`${file}.${process.pid}`, content);
  renameSync(`${file}.${process.pid}`, file);
}

function batchFile(node: string): string {
  // cmd.exe reads the file in the console's code page, and the editor may be installed under a name such as José.
  const codePage = /\P{ASCII}/u.test(node) ? ["chcp 65001 >nul <nul"] : [];
  const start = `"${node.replaceAll("%", "%%")}" "%~dp0relay.cjs" %1`;
  return ["setlocal", ...codePage, "set NODE_OPTIONS=", "set ELECTRON_RUN_AS_NODE=1", start]
    .map((line) => `@${line}\r\n`)
    .join("");
}

/** The command for a CLI's hook. It names the script by a variable, since some CLIs ask about every new command. */
export function relayCommand(script: string, event: string, platform = process.platform): string {
  if (platform === "win32") return windowsCommand(script, event);
  // A relay that is missing or killed has an exit code that lets a call through, and so has a refusal with no reason.
  // At a stop, a refusal would keep the agent going for ever. The line is read by the user's shell, which may be fish.
  const otherwise = isToolGate(event) ? `/bin/sh -c 'echo "Jidoka could not check this call." >&2; exit 2'` : "exit 1";
  // Through `sh`, because the folder may be mounted with noexec.
  return `/bin/sh "$JIDOKA_HOOK" ${event} || ${otherwise}`;
}

/** For Git Bash, cmd.exe and PowerShell alike. They spell variables differently, so it has the path itself. */
function windowsCommand(script: string, event: string): string {
  // PowerShell takes a command that starts with a quote for a string, so each folder is quoted by itself.
  const path = script.split(/[\\/]/).map((name) => (/^[\w.:~-]*$/.test(name) ? name : `"${name}"`));
  // PowerShell would turn exit code 2 into 1. To Git Bash this is a plain `exit`, and to cmd.exe spare arguments.
  return `${path.join("/")} ${event} ; exit $LASTEXITCODE`;
}
