import { resolve } from "node:path";
import { kindOf, pathFrom } from "../places";
import { readArguments } from "./arguments";
import type { SimpleCommand } from "./commands";
import { folderFrom } from "./folders";

export interface GitCommand {
  subcommand: string;
  args: string[];
  cwd: string;
  /** The checkout whose index and branch it works on, which `--git-dir` can set apart from `cwd`. */
  owner: string;
}

/** Looks past git's own options, as in `git -C ../other -c a=b push`. */
export function asGit({ program, args, cwd: start, variables, wrapper }: SimpleCommand): GitCommand | undefined {
  if (program !== "git") return undefined;
  const { operands, values } = readArguments(args, "-C -c --git-dir --work-tree --namespace", true);
  const [subcommand = "", ...rest] = operands;
  const folder = values("-C").reduce((from, to) => folderFrom(from, to, start), start);
  const setting = (option: string, name: string): string | undefined =>
    values(option).at(-1) ??
    wrapper?.args.find((arg) => arg.startsWith(`${name}=`))?.slice(name.length + 1) ??
    variables[name];
  const gitDir = setting("--git-dir", "GIT_DIR");
  const owner = gitDir ? resolve(folder, gitDir).replace(/[\\/]\.git([\\/].*)?$/, "") : folder;
  return { subcommand, args: rest, cwd: resolve(folder, setting("--work-tree", "GIT_WORK_TREE") ?? "."), owner };
}

const changing = /^(add|am|apply|checkout|cherry-pick|clean|commit|merge|pull|rebase|reset|restore|revert|switch)$/;

/** Whether it changes the files, the index or the branch of the working tree that it runs in. */
export function changesItsTree({ subcommand, args }: GitCommand): boolean {
  const { has } = readArguments(args, "-m --message");
  if (has("--help", "--dry-run")) return false;
  if (subcommand === "apply") return has("--apply") || !has("--check", "--stat", "--numstat", "--summary");
  if (subcommand === "add" || subcommand === "clean") return !has("-n");
  if (subcommand === "stash") return !/^(list|show)$/.test(args[0] ?? "");
  return subcommand === "rm" ? has("--cached") : changing.test(subcommand);
}

/** The branch that a `git switch` or `git checkout` goes to. */
export function switchedTo({ subcommand, args, cwd }: GitCommand): string | undefined {
  if (!/^(switch|checkout)$/.test(subcommand) || args.includes("--")) return undefined;
  const { operands, values } = readArguments(args, "-b -B -c -C --create --force-create --orphan");
  const [branch, ...more] = operands;
  const [created] = values("-b", "-B", "-c", "-C", "--create", "--force-create", "--orphan");
  if (created || branch === undefined) return created;
  // `git checkout` also takes paths, which leave the branch as it is.
  const isPath = (): boolean => more.length > 0 || /^\.|\/$/.test(branch) || kindOf(pathFrom(cwd, branch)) === "file";
  return subcommand === "checkout" && isPath() ? undefined : branch;
}

export const pushOptions = "-o --push-option --repo --receive-pack --exec";
