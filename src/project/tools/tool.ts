import type { ScriptName } from "../../model/project";
import type { Checkout } from "../checkout";
import { hasCommands, quote } from "../shell";
import type { Fields } from "./fields";

export interface ToolScript {
  text: string;
  file: string;
  /** `bash -e` is for text that was made of a list. The others go on after a command that fails. */
  shell: "bash -e" | "bash" | "zsh" | "pwsh";
  /** Lines that give the script the tool's surroundings. They are no part of what the user is shown. */
  prelude?: string[];
}

export interface ToolConfig {
  scripts: Partial<Record<ScriptName, ToolScript>>;
  copyFiles?: string[];
  env?: Record<string, string>;
}

export interface ToolContext {
  checkout: Checkout;
  /** The folder that holds the tool's files. */
  folder: string;
  platform: NodeJS.Platform;
  /** Resolves with nothing if the file is absent or cannot be read. */
  open(file: string): Promise<Fields | undefined>;
}

/** What Jidoka knows of a card. `url` is made of its port. */
export type Fact = "checkout" | "worktree" | "name" | "branch" | "base" | "taskId" | "port" | "url";

export interface ToolDefinition {
  /** Any of these shows that the tool is in use. The first is the usual one. */
  files: [string, ...string[]];
  variables: Record<string, Fact | { value: string }>;
  /** Resolves with nothing if none of the files can be read. */
  read(context: ToolContext): Promise<ToolConfig | undefined>;
}

export function scriptOf(
  { file }: Pick<Fields, "file">,
  text: string | undefined,
  shell: ToolScript["shell"],
): ToolScript | undefined {
  return text !== undefined && hasCommands(text) ? { text, file, shell } : undefined;
}

/** Of several named scripts, the one that is most likely the app. */
export function likeliestApp<T extends { name: string }>(scripts: T[]): T | undefined {
  return appNames.flatMap((wanted) => scripts.filter(({ name }) => name.toLowerCase() === wanted))[0];
}

const appNames = ["dev", "web", "app", "frontend", "start", "run", "serve", "server"];

/** The command that runs a script file. One that git does not track is in no worktree, so the checkout's is run. */
export async function runFile({ checkout, folder }: ToolContext, file: string, rootVariable: string): Promise<string> {
  const path = folder ? `${folder}/${file}` : file;
  const content = await checkout.text(path);
  const isLocal = content !== undefined && checkout.isRepository && (await checkout.list("--", path)).length === 0;
  const word = isLocal ? `"$${rootVariable}"/${quote(file)}` : quote(file.includes("/") ? file : `./${file}`);
  if (/\.ps1$/i.test(file)) return `powershell -NoProfile -ExecutionPolicy Bypass -File ${word}`;
  if (await checkout.isExecutable(path)) return word;
  return `${/^#!\s*(?:\/usr\/bin\/env +(?:-S +)?)?([\w/. -]+)$/m.exec(content?.split("\n")[0] ?? "")?.[1] ?? "bash"} ${word}`;
}
