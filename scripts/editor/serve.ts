import { spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeServer } from "../tools/code-server";
import { exec } from "../tools/exec";
import { profileFlags } from "./profile";

export interface Server {
  url: string;
  password: string;
  exited: Promise<unknown>;
  /** Asks the editor to stop. A keeper lives on, as it does when any editor closes. */
  stop(): void;
}

const NO_MARKETPLACE = { EXTENSIONS_GALLERY: "{}" };
/** Nothing is gained by compressing on loopback. */
const UNCOMPRESSED = ["--vscode-option", "disable-websocket-compression"];

export async function installInCodeServer(profile: string, vsix: string, env: NodeJS.ProcessEnv): Promise<void> {
  const { node, entry } = await codeServer();
  const args = [entry, ...configure(profile, newPassword()), "--install-extension", vsix, "--force"];
  await exec(node, args, { env: { ...env, ...NO_MARKETPLACE } });
}

/** Starts code-server on a free port of loopback, behind a new password. */
export async function serve(profile: string, env: NodeJS.ProcessEnv, ...flags: string[]): Promise<Server> {
  const { node, entry } = await codeServer();
  const password = newPassword();
  // code-server lets these override its configuration, and takes the last for a running editor to hand over to.
  const { PORT, CODE_SERVER_HOST, PASSWORD, HASHED_PASSWORD, VSCODE_IPC_HOOK_CLI, ...rest } = env;
  const child = spawn(node, [entry, ...configure(profile, password), ...UNCOMPRESSED, ...flags], {
    // As from the `code` command: the editor keeps this PATH, where a login shell would replace it.
    env: { ...rest, ...NO_MARKETPLACE, VSCODE_CLI: "1" },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "exit");
  const url = await new Promise<string>((resolve, reject) => {
    let output = "";
    const read = (text: Buffer): void => {
      output = (output + text).slice(-4000);
      const address = output.match(/listening on (http:\/\/127\.0\.0\.1:\d+)\//)?.[1];
      if (address) resolve(address);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(() => reject(new Error(`code-server stopped before it was ready:\n${output}`)), reject);
  });
  return { url, password, exited, stop: () => child.kill() };
}

function newPassword(): string {
  return randomBytes(12).toString("base64url");
}

function configure(profile: string, password: string): string[] {
  const file = join(profile, "code-server.yaml");
  const config = {
    "bind-addr": "127.0.0.1:0",
    auth: "password",
    // Given the password itself, code-server runs Argon2 on every request. A long random one needs no slow hash.
    "hashed-password": createHash("sha256").update(password).digest("hex"),
    "disable-telemetry": true,
    "disable-update-check": true,
  };
  mkdirSync(profile, { recursive: true });
  writeFileSync(file, JSON.stringify(config), { mode: 0o600 });
  return ["--config", file, ...profileFlags(profile)];
}
