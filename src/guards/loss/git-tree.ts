import { basename, join } from "node:path";
import { isWithin, kindOf, pathFrom, realPath, treesAround, worktreesOf } from "../places";
import { type Arguments, readArguments } from "../shell/arguments";
import type { GitCommand } from "../shell/git";
import { entryOf } from "../target";
import { lostWith } from "./files";
import type { Survey } from "./survey";
import type { Removal } from "./work";

/** The changes that a command throws away, as arguments of `git diff`. */
interface Discard {
  /** Whether staged changes go too. */
  isFromCommit: boolean;
  paths: string[];
}

const everything: Discard = { isFromCommit: true, paths: [":/"] };

/** The files that a git command would take from a working tree. */
export async function lostFromTree(git: GitCommand, survey: Survey): Promise<string | undefined> {
  const { subcommand, cwd } = git;
  const given = readArguments(git.args, "-b -B -c -C -e --exclude -s --source --conflict");
  if (subcommand === "worktree") return lostWorktree(given, cwd, survey);
  const cleans = subcommand === "clean" && !given.has("-n");
  const discard = discardOf(git, given);
  if (!cleans && !discard) return undefined;

  const { areas, scene } = survey;
  const folder = realPath(cwd);
  const area =
    [folder, realPath(git.owner)].map((path) => areas.of(path)).find(({ kind }) => kind !== "tree") ?? areas.of(folder);
  if (area.kind === "beyond") return `discard changes in ${area.name}`;
  if (area.kind === "scratch" || !kindOf(folder)) return undefined;
  const root = treesAround(folder)[0]?.root;
  if (!root) return "discard changes, and no repository was found to tell which";
  if (root !== area.root && scene.footprint.isScratch(root)) return undefined;
  if (!discard) return lostWith("remove", await cleaned(given, folder, survey), survey);

  const paths = discard.paths.map((path) => (/[$`]/.test(path) && !kindOf(pathFrom(folder, path)) ? ":/" : path));
  const named = paths.map((path) => entryOf(folder, path).real);
  const from = discard.isFromCommit && (await survey.git(root, "rev-parse", "--verify", "HEAD")) ? ["HEAD"] : [];
  const files = await survey.gitList(
    folder,
    "diff",
    "--name-only",
    "-z",
    "--no-renames",
    "--no-relative",
    ...from,
    "--",
    ...paths,
  );
  const removals = files.map((file) => join(root, file)).map((path) => ({ path, isNamed: named.includes(path) }));
  return lostWith("discard", removals, survey);
}

function discardOf({ subcommand, args, cwd }: GitCommand, { has, operands }: Arguments): Discard | undefined {
  const isForced = has("-f", "--force", "--discard-changes");
  const isChosen = has("-p", "--patch", "--ours", "--theirs");
  switch (subcommand) {
    case "reset":
      return has("--hard") ? everything : undefined;
    case "read-tree":
      return has("--reset") && has("-u") ? everything : undefined;
    case "switch":
      return isForced ? everything : undefined;
    case "submodule":
      return isForced && operands.length > 1 ? { isFromCommit: true, paths: operands.slice(1) } : undefined;
    case "checkout-index":
      return isForced ? { isFromCommit: false, paths: operands } : undefined;
    case "rm":
      return isForced && !has("--cached", "-n") ? { isFromCommit: true, paths: operands } : undefined;
    case "restore": {
      const isStaged = has("-S", "--staged");
      return isChosen || (isStaged && !has("-W", "--worktree"))
        ? undefined
        : { isFromCommit: isStaged, paths: operands };
    }
    case "checkout": {
      const isPath = (name: string): boolean => /[*:]/.test(name) || kindOf(pathFrom(cwd, name)) !== undefined;
      const paths = args.includes("--") ? args.slice(args.indexOf("--") + 1) : operands.filter(isPath);
      if (paths.length === 0) return isForced ? everything : undefined;
      return isChosen ? undefined : { isFromCommit: operands.length > paths.length, paths };
    }
    default:
      return undefined;
  }
}

/** The dry run is put together anew, so that no option of the agent's can make it a real one. */
async function cleaned({ has, values, operands }: Arguments, cwd: string, survey: Survey): Promise<Removal[]> {
  const options = [
    ...["-d", "-x", "-X", "-f"].filter((flag) => has(flag)),
    ...values("-e", "--exclude").map((name) => `--exclude=${name}`),
  ];
  const paths = operands.map((path) => (/[$`]/.test(path) ? "." : path));
  const lines = await survey.gitList(cwd, "clean", "--dry-run", ...options, "--", ...paths);
  const named = paths.map((path) => entryOf(cwd, path).real);
  return lines.flatMap((line): Removal[] => {
    const name = /^Would remove (.+?)\/?$/.exec(line)?.[1];
    if (!name) return [];
    // A name with an odd character is printed in quotes, and the whole folder stands for it.
    if (name.startsWith('"')) return [{ path: cwd, only: () => true }];
    const path = entryOf(cwd, name).real;
    return [
      {
        path,
        isNamed: named.includes(path),
        isUnseen: !named.some((folder) => isWithin(folder, path) && folder !== cwd),
      },
    ];
  });
}

function lostWorktree(
  { operands: [verb = "", name], has }: Arguments,
  cwd: string,
  survey: Survey,
): Promise<string | undefined> | string | undefined {
  if (!/^(remove|move)$/.test(verb) || !name) return undefined;
  if (/[$`]/.test(name)) return `${verb} ${name}, which may be any worktree`;
  const { repository } = survey.areas;
  // git also knows a worktree by the last part of its path.
  const known = repository && worktreesOf(repository).find((tree) => basename(tree) === name);
  // Unless it is forced, git refuses to remove one that has changes.
  return lostWith(verb, [{ path: known || entryOf(cwd, name).real }], survey, verb === "move" || !has("-f", "--force"));
}
