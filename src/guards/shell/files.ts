import { kindOf, pathFrom } from "../places";
import { contentOf, entryOf, type Target } from "../target";
import type { SimpleCommand } from "./commands";
import { asGit, changesItsTree } from "./git";
import { removedOnWindows } from "./windows";
import { linkers, writers } from "./writers";

/** What a command plainly writes or removes. What a program does by itself, as `npm install`, is not seen. */
export function writtenBy(command: SimpleCommand): Target[] {
  const { program, args, cwd, redirects } = command;
  const written = [...redirects.writes, ...(writers.get(program)?.(args, cwd) ?? [])];
  const removed = removedOnWindows(command)?.names.map((name) => entryOf(cwd, name)) ?? entriesOf(program, args, cwd);
  return [...written.map((name) => contentOf(cwd, name)), ...removed, ...writtenByGit(command)];
}

function entriesOf(program: string, args: string[], cwd: string): Target[] {
  return (linkers.get(program)?.(args, cwd) ?? []).map((name) => entryOf(cwd, name));
}

function writtenByGit(command: SimpleCommand): Target[] {
  const git = asGit(command);
  if (!git) return [];
  if (changesItsTree(git)) return [...new Set([git.cwd, git.owner])].map((folder) => contentOf(folder, "."));
  return /^(rm|mv)$/.test(git.subcommand) ? entriesOf(git.subcommand, git.args, git.cwd) : [];
}

/** These name a file without showing what is in it. */
const neverReads = /^(\[|cd|chmod|echo|find|ls|mkdir|printf|rm|stat|test|touch)$/;

/** The files that a command may read: any that exists and that it names. */
export function readBy(command: SimpleCommand): Target[] {
  const { program, args, cwd, redirects } = command;
  const onlyNames =
    neverReads.test(program) || /^(check-ignore|ls-files|rm|status)$/.test(asGit(command)?.subcommand ?? "");
  const named = onlyNames ? [] : args.map((arg) => arg.replace(/^(?:[\w-]+=)?@?/, ""));
  const files = [...redirects.reads, ...named].filter((name) => kindOf(pathFrom(cwd, name)) === "file");
  return files.map((name) => contentOf(cwd, name));
}
