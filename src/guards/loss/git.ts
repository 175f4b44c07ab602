import { basename } from "node:path";
import { kindOf, realPath, treesAround } from "../places";
import { readArguments } from "../shell/arguments";
import { type GitCommand, pushOptions } from "../shell/git";
import { contentOf } from "../target";
import { lostRefs } from "./git-refs";
import { lostFromStash } from "./git-stash";
import { lostFromTree } from "./git-tree";
import { type Survey, selection } from "./survey";

/** All others lose nothing, and cost no look at the disk. */
const mayLose = new Set(
  `branch checkout checkout-index cherry-pick clean commit config fetch filter-branch filter-repo gc maintenance merge prune pull push
  read-tree rebase reflog remote repack replace reset restore revert rm stash submodule switch symbolic-ref tag update-ref worktree`.split(
    /\s+/,
  ),
);

/** What a git command would cost, as the words after "would". */
export async function lostByGit(git: GitCommand, survey: Survey): Promise<string | undefined> {
  const { subcommand, args } = git;
  note(git, survey);
  if (!mayLose.has(subcommand) || args.some((arg) => arg === "--help" || arg === "--dry-run")) return undefined;
  const anywhere = forcedPush(git) ?? changedUserSettings(git);
  if (anywhere) return anywhere;
  const fromTree = await lostFromTree(git, survey);
  const shared = subcommand === "stash" ? lostFromStash(git) : lostRefs(git, survey);
  if (!shared) return fromTree;

  const { areas, scene } = survey;
  const folder = realPath(git.owner);
  // The same script may be about to clone or initialise it.
  const isToCome = !kindOf(folder) && scene.footprint.hasMade(folder);
  const repository = isToCome ? undefined : treesAround(folder)[0]?.repository;
  if (repository && repository === areas.repository) return (await shared(survey)) ?? fromTree;
  const isForeign = areas.of(folder).kind === "beyond" && isRewriting(git);
  return isForeign ? `change the repository in ${areas.shown(folder)}, outside the card's folder` : fromTree;
}

/** In a repository that is not looked into, the options have to tell. */
function isRewriting({ subcommand, args }: GitCommand): boolean {
  const { has } = readArguments(args, "-m");
  const adds = /^(branch|checkout|cherry-pick|commit|fetch|merge|pull|push|revert|switch|tag|worktree)$/.test(
    subcommand,
  );
  if (subcommand === "stash" || subcommand === "remote")
    return /^(clear|drop|pop|remove|rename|rm|set-url)$/.test(args[0] ?? "");
  return !adds || has("-f", "--force", "-d", "-D", "--delete", "-M", "-B", "-C", "--amend");
}

function forcedPush({ subcommand, args }: GitCommand): string | undefined {
  if (subcommand !== "push") return undefined;
  const { has, operands } = readArguments(args, pushOptions);
  const isForced = has("-f", "--force", "--force-with-lease", "--mirror") || operands.some((ref) => ref[0] === "+");
  return isForced && !has("-n") ? "overwrite commits on the remote" : undefined;
}

function changedUserSettings({ subcommand, args }: GitCommand): string | undefined {
  if (subcommand !== "config") return undefined;
  const { has, operands } = readArguments(args);
  const onlyReadsOrAdds = has("--add", "--get", "--get-all", "--get-regexp") || /^(get|list)$/.test(operands[0] ?? "");
  const writes = !onlyReadsOrAdds && (operands.length > 1 || has("--unset", "--unset-all", "--remove-section"));
  if (!writes) return undefined;
  if (has("--global", "--system")) return "change git's settings for all of your repositories";
  const isShared = operands.some((key) => /^(remote\.origin(\.url)?|core\.(bare|hooksPath|worktree))$/i.test(key));
  return isShared ? "change a setting that your checkout shares" : undefined;
}

/** Follows what the script commits, and the clones and worktrees that it makes. */
function note({ subcommand, args, cwd }: GitCommand, { added, committed, scene }: Survey): void {
  const { operands, has } = readArguments(args, "-b -B --branch --depth -F -m --message -o --origin --reason");
  const [first = "", second] = operands;
  if (subcommand === "add") added.push(selection(cwd, operands, !has("-u", "--update")));
  if (subcommand === "commit") committed.push(...added, ...(has("-a", "--all") ? [selection(cwd, [], false)] : []));
  const made = new Map([
    ["clone", second ?? basename(first, ".git")],
    ["init", first],
    ["worktree", first === "add" ? second : undefined],
  ]).get(subcommand);
  if (made) scene.footprint.makes(contentOf(cwd, made).real);
}
