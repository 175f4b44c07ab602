import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import which from "which";
import { findChromium } from "./chromium";
import { exec } from "./exec";

const onPath = (command: string): boolean => which.sync(command, { nothrow: true }) !== null;

/** The tests' editor has this PATH, whatever other Python the user has. */
const systemPath = { PATH: "/usr/bin:/bin" };

/** By their names in Debian, each with a way to tell that it is there. */
const PACKAGES = {
  git: () => onPath("git"),
  procps: () => onPath("ps"),
  "chromium-headless-shell": () => findChromium() !== undefined,
  "g++": () => onPath("g++"),
  make: () => onPath("make"),
  python3: () => onPath("python3"),
  "python3-venv": () => spawnSync("python3", ["-c", "import ensurepip"], { env: systemPath }).status === 0,
  "libkrb5-dev": () => process.platform !== "linux" || existsSync("/usr/include/gssapi/gssapi.h"),
};

/** Installs what is missing when run as root with apt, as in a container. Anywhere else it says what to install. */
export async function needSystemPackages(purpose: string, ...names: (keyof typeof PACKAGES)[]): Promise<void> {
  const missing = names.filter((name) => !PACKAGES[name]());
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 || !onPath("apt-get")) {
    const list = missing.join(" ");
    throw new Error(`${purpose} needs ${missing.join(", ")}. On Debian, run: sudo apt-get install ${list}`);
  }
  console.error(`Installing ${missing.join(", ")} with apt-get`);
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  await exec("apt-get", ["update"], { env });
  await exec("apt-get", ["install", "--yes", "--no-install-recommends", ...missing], { env });
}
