import { randomBytes } from "node:crypto";

type Input = Record<string, unknown>;

/**
 * A hook of Gemini CLI can refuse a call or change it, but not allow it, and its policies are read only once. So the
 * policy allows whatever carries this word, and the hook puts it into each call that the keeper allows.
 */
const pass = `jidoka-${randomBytes(6).toString("hex")}`;
/** Each part of a command is checked with nothing but the folder beside it, so that is where the word must stand. */
const detour = `/${pass}/..`;

const shell = "run_shell_command";
const fileTools = ["write_file", "replace"];

/** Its priority is the lowest, so the user's own policies come first. */
export const passPolicy = `[[rule]]
toolName = ${JSON.stringify([shell, ...fileTools])}
argsPattern = '"(dir_path|allowed_by)":"[^"]*${pass}'
modes = ["default", "autoEdit"]
decision = "allow"
allowRedirection = true
allowCommandSubstitution = true
priority = 0`;

export function withoutPass(input: Input = {}): Input {
  const { allowed_by: _, ...rest } = input;
  return typeof rest.dir_path === "string" ? { ...rest, dir_path: rest.dir_path.replaceAll(detour, "") } : rest;
}

export function withPass(tool: string, input: Input): Input | undefined {
  if (tool === shell) return { ...input, dir_path: `${input.dir_path || "."}${detour}` };
  return fileTools.includes(tool) ? { ...input, allowed_by: pass } : undefined;
}

/** A model can copy the word from an earlier call. */
export function showsPass(input: Input = {}): boolean {
  return JSON.stringify(input).includes(pass);
}
