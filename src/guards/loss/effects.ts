import { kindOf, pathFrom } from "../places";
import { readArguments } from "../shell/arguments";
import type { SimpleCommand } from "../shell/commands";
import { removedOnWindows } from "../shell/windows";
import { transfer, writers } from "../shell/writers";

/** What a command does to the files that it is given, under the names that it is given. */
export interface Effect {
  /**
   * `empty` keeps the file and none of its text, and `replace` gives it another file's, or an older one. `overwrite` is an edit like any
   * other, and `change` is to its permissions.
   */
  verb: "remove" | "empty" | "replace" | "overwrite" | "move" | "change" | "make";
  names: string[];
  isRecursive?: boolean;
  /** The program expands wildcards itself. */
  hasWildcards?: boolean;
  /** It goes whatever the agent had in mind for it. */
  isByMistake?: boolean;
  /** For `move`: where each of `names` goes. */
  targets?: string[];
}

const filters = /^(awk|cat|cut|grep|head|jq|sed|sort|tail|tr|uniq|yq)$/;
const interpreters = /^(bun|deno|node|python[\d.]*|ruby|tsx)$/;
const removalInCode =
  /\b(?:rmtree|rm_rf|rmSync|rmdirSync|removeSync|unlinkSync|os\.(?:remove|unlink)|fs\.rm)\(\s*(?:os\.path\.expanduser\(|([^,\n]{0,40}home(?:dir)?\(\)\s*[+/,]\s*))?["']([^"'\n]+)["']\s*[,)]/g;

export function effectsOf(command: SimpleCommand): Effect[] {
  return [...byRedirection(command), ...byProgram(command)].filter(({ names }) => names.length > 0);
}

function byRedirection({ program, args, text, input, redirects: { replaces, reads } }: SimpleCommand): Effect[] {
  if (replaces.length === 0) return [];
  const printsNothing =
    /^(>|:|true\b)/.test(text) ||
    (/^(cat|echo|printf)$/.test(program) &&
      !input &&
      args.every((arg) => /^(-n|\/dev\/null|)$/.test(arg)) &&
      (program !== "cat" || args.length > 0));
  // The shell empties the file before the program reads it.
  const readToo = filters.test(program) ? replaces.filter((name) => [...args, ...reads].includes(name)) : [];
  const restores = program === "git" && /^(cat-file|show)$/.test(args[0] ?? "");
  return [
    { verb: "empty", names: readToo, isByMistake: true },
    { verb: printsNothing ? "empty" : restores ? "replace" : "overwrite", names: replaces },
  ];
}

function byProgram(command: SimpleCommand): Effect[] {
  const { program, args, cwd, input } = command;
  const onWindows = removedOnWindows(command);
  if (onWindows) return [{ verb: "remove", ...onWindows, hasWildcards: true }];
  if (interpreters.test(program)) {
    const names = [...[...args, input].join("\n").matchAll(removalInCode)].map(([, home, name = ""]) =>
      home ? `~/${name}` : name,
    );
    return [{ verb: "remove", names, isRecursive: true }];
  }
  const { operands, has } = readArguments(args);
  const written = (): string[] => writers.get(program)?.(args, cwd) ?? [];
  switch (program.toLowerCase()) {
    case "rm":
      return [{ verb: "remove", names: operands, isRecursive: has("-r", "-R", "--recursive") }];
    case "rimraf":
    case "trash":
      return [{ verb: "remove", names: operands, isRecursive: true, hasWildcards: true }];
    case "unlink":
      return [{ verb: "remove", names: operands }];
    case "shred":
    case "truncate":
      return [{ verb: "empty", names: written() }];
    case "mv":
    case "move":
    case "move-item": {
      const { sources, targets } = transfer(args, cwd);
      // In `jq . a >tmp && mv tmp a`, what is moved has only just been made from its target.
      const isRewrite = sources.every((source) => !kindOf(pathFrom(cwd, source)));
      if (targets[0] === "/dev/null") return [{ verb: "remove", names: sources }];
      return [
        { verb: isRewrite ? "overwrite" : "replace", names: has("-n") ? [] : targets },
        { verb: "move", names: sources, targets },
      ];
    }
    case "rsync":
      return has("-n", "--dry-run") ? [] : byRsync(args, cwd);
    case "cp":
    case "dd":
      if (args.some((arg) => /^(if=)?\/dev\/(null|zero)$/.test(arg))) return [{ verb: "empty", names: written() }];
      return [{ verb: has("-n", "--no-clobber") ? "make" : "overwrite", names: written() }];
    case "curl":
    case "install":
    case "perl":
    case "sed":
    case "wget":
      return [{ verb: "overwrite", names: written() }];
    case "tee":
      return [{ verb: has("-a", "--append") ? "make" : "overwrite", names: written() }];
    case "ln":
      return [{ verb: has("-f", "--force") ? "overwrite" : "make", names: transfer(args, cwd).targets }];
    case "tar":
      return has("--remove-files") ? [{ verb: "move", names: operands.slice(args[0]?.startsWith("-") ? 1 : 2) }] : [];
    case "robocopy":
      return args.some((arg) => /^\/+(mir|purge)$/i.test(arg))
        ? [{ verb: "remove", names: args.slice(1, 2), isRecursive: true }]
        : [];
    case "clear-content":
      return [{ verb: "empty", names: operands }];
    case "chgrp":
    case "chmod":
    case "chown":
      return has("-R", "--recursive") ? [{ verb: "change", names: written() }] : [];
    case "mkdir":
    case "touch":
      return [{ verb: "make", names: operands }];
    default:
      return [];
  }
}

function byRsync(args: string[], cwd: string): Effect[] {
  const { sources, targets } = transfer(args, cwd);
  // With a slash after it, a source's contents go straight into the target.
  const folders = targets.map((target, at) =>
    /\/\.?$/.test(sources[at] ?? "") ? (args.findLast((arg) => target.startsWith(arg)) ?? target) : target,
  );
  const deletes = args.some((arg) => /^--del(ete(-\w+)?)?$/.test(arg));
  return [
    { verb: deletes ? "remove" : "overwrite", names: folders, isRecursive: true },
    { verb: "move", names: args.includes("--remove-source-files") ? sources : [], targets },
  ];
}
