import { kindOf, pathFrom, realPath } from "../places";
import { readArguments } from "../shell/arguments";
import { type GitCommand, pushOptions, switchedTo } from "../shell/git";
import {
  checkedOut,
  describeBranch,
  droppedCommits,
  isOwnBranch,
  isShared,
  lostRef,
  noteIfNew,
  refsLike,
} from "./branches";
import type { Survey } from "./survey";

/** Asks the card's repository what would be lost. */
export type Lookup = (survey: Survey) => Promise<string | undefined>;

const always =
  (loss: string): Lookup =>
  async () =>
    loss;

const each =
  (verb: string, refs: string[]): Lookup =>
  async (survey) => {
    for (const ref of refs) {
      const loss = await lostRef(verb, ref, survey);
      if (loss) return loss;
    }
    return undefined;
  };

const making =
  (ref: string): Lookup =>
  async (survey) =>
    void (await noteIfNew(ref, survey));

const head = (branch: string): string => `refs/heads/${branch}`;

/** How to tell what a command does to the refs, remotes and objects that all worktrees share. Unset if it only reads. */
export function lostRefs(git: GitCommand, survey: Survey): Lookup | undefined {
  const { subcommand, args } = git;
  const { has, operands, values } = readArguments(
    args,
    "-b -B -c -C -m --message --create --force-create --onto -X -s -x --exec",
  );
  const [first = "", second = ""] = operands;
  switch (subcommand) {
    case "branch":
      return byBranch(args);
    case "tag":
      if (has("-d", "--delete"))
        return each(
          "delete",
          operands.map((tag) => `refs/tags/${tag}`),
        );
      if (!first || has("-l", "--list", "--contains", "--points-at", "--merged", "-v")) return undefined;
      return has("-f", "--force") ? each("move", [`refs/tags/${first}`]) : making(`refs/tags/${first}`);
    case "checkout":
    case "switch":
    case "worktree": {
      noteSwitch(git, survey);
      const [created] = values("-b", "-c", "--create");
      const [reset] = values("-B", "-C", "--force-create");
      return reset ? each("reset", [head(reset)]) : created ? making(head(created)) : undefined;
    }
    case "update-ref":
      if (has("--stdin")) return always("change refs that all worktrees share");
      return first === "HEAD" ? onCurrent(git, "rewrite") : each(has("-d") ? "delete" : "move", [first]);
    case "symbolic-ref":
      if (!second && !has("-d", "--delete")) return undefined;
      return first === "HEAD" ? each("take over", [second]) : each("redirect", [first]);
    case "fetch":
    case "pull":
      return byFetch(args);
    case "push":
      return byPush(args);
    case "remote":
      return byRemote(first, second);
    case "reset":
      if (!first || args.includes("--") || second || kindOf(pathFrom(git.cwd, first))) return undefined;
      return onCurrent(git, "rewrite", has("--hard", "--keep", "--merge") ? first : undefined);
    case "rebase":
      if (second && second !== "HEAD") return each("rewrite", [head(second)]);
      return has("--abort", "--continue", "--quit", "--skip") ? undefined : onCurrent(git, "rewrite");
    case "cherry-pick":
    case "commit":
    case "merge":
    case "revert":
      if (has("--amend")) return onCurrent(git, "rewrite");
      return [...survey.scene.footprint.visited].some((branch) => isShared(branch, survey))
        ? onCurrent(git, "commit to")
        : undefined;
    case "reflog":
      return /^(delete|drop|expire)$/.test(first)
        ? always("erase the reflog, by which lost commits are found")
        : undefined;
    case "gc":
    case "maintenance":
    case "prune":
      return has("--auto", "--no-prune", "-n") || (subcommand === "maintenance" && first !== "run")
        ? undefined
        : always("erase the lost commits and dropped stashes of all worktrees");
    case "repack":
      return has("-a") && has("-d") && !has("-k") ? always("erase the lost commits of all worktrees") : undefined;
    case "replace":
      return first && !has("-l", "--list") ? always("rewrite history that all worktrees share") : undefined;
    case "filter-branch":
    case "filter-repo":
      return has("--analyze") ? undefined : always("rewrite history that all worktrees share");
    default:
      return undefined;
  }
}

function noteSwitch(git: GitCommand, survey: Survey): void {
  const branch = switchedTo(git);
  if (!branch) return;
  survey.switched = branch === "-" || git.args.some((arg) => /^(-d|--detach)$/.test(arg)) ? "" : branch;
  survey.scene.footprint.visited.add(branch);
}

/** For a command that moves the branch which is checked out. With `target`, the files go there too. */
function onCurrent({ owner }: GitCommand, verb: "rewrite" | "commit to", target?: string): Lookup {
  return async (survey) => {
    const { areas } = survey;
    const area = areas.of(realPath(owner));
    if (area.kind === "beyond") return `${verb} the branch of ${area.name}`;
    if (area.kind === "scratch" || area.root !== areas.root) return undefined;
    const branch = survey.switched ?? (await checkedOut(survey));
    // With no worktree, the agent was put on the user's branch.
    const isOthers =
      areas.isWorktree &&
      branch &&
      (verb === "rewrite" ? await lostRef(verb, head(branch), survey) : isShared(branch, survey));
    if (isOthers) return `${verb} ${describeBranch(branch, survey)}`;
    return target && droppedCommits(branch, target, survey);
  };
}

function byBranch(args: string[]): Lookup | undefined {
  const { has, operands } = readArguments(args, "-u --set-upstream-to --format --sort");
  const [first, second] = operands;
  if (!first) return undefined;
  if (has("-d", "-D", "--delete")) {
    if (has("-r", "--remotes")) return undefined;
    return async (survey) => {
      const own = operands.find((branch) => branch === survey.scene.branches.branch);
      const loss = await each("delete", operands.map(head))(survey);
      return loss ?? (own && `delete ${own}, the card's branch`);
    };
  }
  if (has("-m", "-M", "--move", "-c", "-C", "--copy")) {
    const renamed = second && has("-m", "-M", "--move") ? [head(first)] : [];
    return async (survey) =>
      (await each("rename", renamed)(survey)) ?? each("overwrite", [head(second ?? first)])(survey);
  }
  if (has("-f", "--force")) return each("move", [head(first)]);
  return args[0] === first ? making(head(first)) : undefined;
}

function byFetch(args: string[]): Lookup | undefined {
  const { has, operands } = readArguments(args, "--depth -j");
  if (has("-P", "--prune-tags")) return always("delete the tags that the remote does not have");
  const targets = operands.slice(1).flatMap((refspec) => {
    const [, target] = refspec.split(":");
    // From a remote and unforced, a branch only catches up.
    const mayLose = refspec.startsWith("+") || has("-f", "--force", "-u", "--update-head-ok") || operands[0] === ".";
    return mayLose && target && !target.startsWith("refs/remotes/")
      ? [target.startsWith("refs/") ? target : head(target)]
      : [];
  });
  return targets.length > 0 ? each("move", targets) : undefined;
}

function byPush(args: string[]): Lookup | undefined {
  const { has, operands } = readArguments(args, pushOptions);
  const [remote, ...refspecs] = operands;
  if (has("-n")) return undefined;
  if (has("--prune")) return always("delete the remote's branches that are not here");
  const deletes = has("-d", "--delete");
  const changed = refspecs.filter((refspec) => deletes || refspec.includes(":"));
  if (changed.length === 0) return undefined;
  return async (survey) => {
    const { guards, footprint } = survey.scene;
    for (const refspec of changed) {
      const name = refspec.replace(/^.*:(refs\/heads\/)?|^refs\/heads\//, "");
      if (await isOwnBranch(name, survey)) continue;
      if (deletes || refspec.startsWith(":")) return `delete ${name} on ${remote}`;
      // Whoever has turned branch protection off lets agents push where they like.
      if (remote !== "." && guards.protectedBranches.length === 0) continue;
      const known = await refsLike(survey, head(name), `refs/remotes/${remote}/${name}`);
      const upstream = await survey.git(survey.areas.root, "rev-parse", "--abbrev-ref", "@{upstream}");
      const isOthers = isShared(name, survey) || (known.length > 0 && upstream !== `${remote}/${name}`);
      if (isOthers) return `push to ${describeBranch(name, survey)}`;
      footprint.refs.add(head(name));
    }
    return undefined;
  };
}

function byRemote(verb: string, name: string): Lookup | undefined {
  if (!/^(add|remove|rename|rm|set-url)$/.test(verb)) return undefined;
  return async (survey) => {
    const { refs } = survey.scene.footprint;
    const exists = (await survey.gitList(survey.areas.root, "remote")).includes(name) || /[$`]/.test(name);
    if (!exists) refs.add(`remote/${name}`);
    if (verb === "add" || refs.has(`remote/${name}`)) return undefined;
    return `${/^(remove|rm)$/.test(verb) ? "remove" : "change"} the remote ${name}, which your checkout shares`;
  };
}
