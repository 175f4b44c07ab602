import { isWithin } from "../places";
import { readArguments } from "../shell/arguments";
import { writtenBy } from "../shell/files";
import { asGit, type GitCommand } from "../shell/git";
import { isOwnBranch } from "./branches";
import { lostWith } from "./files";
import type { Lookup } from "./git-refs";
import { type Survey, selection } from "./survey";

/** All worktrees share one stash, so its top entry may well be the user's. */
export function lostFromStash({ args, cwd }: GitCommand): Lookup | undefined {
  const { operands, has } = readArguments(args, "-m --message");
  const [verb = "push", ...rest] = args[0]?.startsWith("-") ? ["push", ...operands] : operands;
  if (verb === "clear") return async () => "drop every entry of the stash, which all worktrees share";
  if (/^(apply|branch|drop|pop)$/.test(verb))
    return (survey) => taken(verb, rest[verb === "branch" ? 1 : 0] ?? "0", survey);
  if (verb !== "push" && verb !== "save") return undefined;
  const isStashed = selection(cwd, verb === "push" ? rest : [], has("-u", "--include-untracked", "-a", "--all"));
  return async (survey) => {
    // With nothing to stash, git makes no entry, and the `pop` that follows takes somebody else's.
    if ((await survey.changesIn(survey.areas.root)).some(isStashed) || writesBefore(args, survey)) survey.stashed++;
    survey.putAside = isStashed;
    return undefined;
  };
}

/** Whether the script has changed the worktree before the git command with these arguments. */
function writesBefore(args: string[], { areas, scene }: Survey): boolean {
  const { commands } = scene.call;
  const at = commands.findIndex((command) => `${asGit(command)?.args}` === `${args}` && command.args.includes("stash"));
  const earlier = commands.slice(0, at).filter(({ program }) => program !== "git");
  return earlier.flatMap(writtenBy).some(({ real }) => isWithin(areas.root, real));
}

async function taken(verb: string, name: string, survey: Survey): Promise<string | undefined> {
  const { areas, scene } = survey;
  const position = /^(?:stash@\{)?(\d+)\}?$|^stash$/.exec(name);
  const { putAside } = survey;
  survey.putAside = undefined;
  // Only a commit's id, which the agent must have been at pains to get, needs no place on the stash.
  if (!position) return verb === "apply" ? undefined : `${verb} ${name}, which may be any entry of the shared stash`;
  const index = Number(position[1] ?? 0) - survey.stashed;
  if (index < 0) {
    if (verb !== "apply") survey.stashed--;
    // Stashing and dropping in one go is a way to discard.
    const dropped = verb === "drop" && putAside ? (await survey.changesIn(areas.root)).filter(putAside) : [];
    return lostWith("discard", dropped, survey);
  }
  const entry = (await survey.gitList(areas.root, "stash", "list", "--format=%ct %gs"))[index];
  if (entry === undefined) return undefined;
  if (verb !== "apply") survey.stashed--;
  const [, seconds, subject = "", branch = ""] = /^(\d+) ((?:(?:WIP on|On) ([^:]+):)?.*)/.exec(entry) ?? [];
  // In the checkout, the user and the agent stash on the same branch.
  const isOwn = areas.isWorktree
    ? await isOwnBranch(branch, survey)
    : Number(seconds) * 1000 >= scene.footprint.since - 999;
  return isOwn ? undefined : `${verb === "branch" ? "pop" : verb} a stash that is not the agent's: ${subject}`;
}
