import picomatch from "picomatch";
import { withinTime } from "../backtracking";
import { type Check, deny, type Scene } from "../guard";
import { kindOf } from "../places";
import { runProgram } from "../run";
import { readArguments } from "../shell/arguments";
import { asGit, type GitCommand, pushOptions, switchedTo } from "../shell/git";

export const branchProtection: Check = {
  name: "Branch protection",
  async run(scene) {
    const { protectedBranches } = scene.guards;
    const gits = scene.call.commands.flatMap((command) => asGit(command) ?? []);
    for (const [index, push] of gits.entries()) {
      if (push.subcommand !== "push" || protectedBranches.length === 0) continue;
      const branches = await branchesIn(push, gits.slice(0, index).map(switchedTo).findLast(Boolean), scene);
      const found = branches.find((branch) => branch.includes("*") || isProtected(branch, scene));
      if (!found) continue;
      const what = found.includes("*") ? "every branch" : `to or from ${found}`;
      return deny(`Agents may not push ${what} (jidoka.guards.protectedBranches). Push the task's own branch instead.`);
    }
    return undefined;
  },
};

export function isProtected(branch: string, { guards }: Scene): boolean {
  return guards.protectedBranches.some((glob) => withinTime(glob, branch, picomatch(glob)));
}

/** Both ends of all that a push sends. */
async function branchesIn({ args, cwd }: GitCommand, switched: string | undefined, scene: Scene): Promise<string[]> {
  const { operands, has } = readArguments(args, pushOptions);
  if (has("--all", "--branches", "--mirror") || operands.includes(":")) return ["*"];
  const refspecs = operands.slice(1).filter((refspec) => !refspec.includes("refs/tags/"));
  if (refspecs.length === 0 && (has("--tags") || operands.length > 1)) return [];

  const git = async (...command: string[]): Promise<string> => {
    // The same script may be about to make the folder.
    if (!kindOf(cwd)) return "";
    const { exitCode, stdout, ending } = await runProgram(["git", ...command], scene, { seconds: 20, cwd });
    if (exitCode === undefined) throw new Error(`git ${ending}`);
    return exitCode === 0 ? stdout.trim() : "";
  };
  const ends = (refspecs.length > 0 ? refspecs : ["HEAD"]).flatMap((refspec) => refspec.replace(/^\+/, "").split(":"));
  // A substitution such as `$(git branch --show-current)` is most likely the current branch too.
  const isCurrent = (end: string): boolean => /^(HEAD|@)$|[$`]/.test(end);
  const current = ends.some(isCurrent) ? (switched ?? (await git("branch", "--show-current"))) : "";
  // With no refspec, the branch's configuration says where it goes.
  const target = refspecs.length === 0 && !switched ? await git("rev-parse", "--abbrev-ref", "@{push}") : "";
  const names = ends.map((end) => (isCurrent(end) ? current : end.replace(/^(refs\/)?heads\/|[~^].*$/g, "")));
  return [...names, target.replace(/^[^/]*\//, "")].filter(Boolean);
}
