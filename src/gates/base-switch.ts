import { linesOf } from "./outline";
import { isShellFence, type Problem } from "./problems";
import type { Section } from "./sections";

const usualBases = ["main", "master", "develop", "trunk"];
const baseVariable = /^\$(env:)?\{?\w*(BASE|DEFAULT|MAIN)_BRANCH\b|^\{\{\s*baseBranch/;

/** Warnings for the lines that switch to a base branch. `bases` are this project's, beside the usual names. */
export function baseSwitches(sections: Section[], bases: string[]): Problem[] {
  const isBase = (name: string): boolean => [...usualBases, ...bases].includes(name) || baseVariable.test(name);
  // A goal has no worktree, so after_goal runs in the checkout anyway.
  return sections
    .filter(({ gate }) => gate && gate !== "after_goal")
    .flatMap(({ blocks }) => {
      const lines = blocks.filter(isShellFence).flatMap(({ line, text }) => linesOf({ line: line + 1, text }));
      const commands = lines.flatMap(({ line, text }) => commandsIn(text).map((words) => ({ line, words })));
      const leaves = commands.findIndex(({ words }) => leavesWorktree(words));
      return commands.slice(0, leaves < 0 ? undefined : leaves).flatMap(({ line, words }) => {
        const branch = branchTakenBy(words);
        if (!branch || !isBase(branch)) return [];
        const message =
          `This switches to ${branch}, which cannot work in a task's worktree: git lets only one folder have a branch checked out. ` +
          'Take the line out, or set jidoka.gateDirectory to "checkout". Gates then run in your checkout, on its files and not the task\'s.';
        return [{ line, message, gates: [] }];
      });
    });
}

/** The words of each command on a line, without their quotes and without keywords such as `then`. */
function commandsIn(line: string): string[][] {
  const commands: string[][] = [[]];
  for (const [token] of line.matchAll(/#.*|[;&|()]+|(?:"[^"]*"|'[^']*'|[^\s;&|()"'])+/g)) {
    const words = commands.at(-1) ?? [];
    const isSkipped = /^(#|\d?>)/.test(token) || (words.length === 0 && /^(if|then|else|do|!|\{)$/.test(token));
    if (/^[;&|()]/.test(token)) commands.push([]);
    else if (!isSkipped) words.push(token.replace(/["']/g, ""));
  }
  return commands;
}

function leavesWorktree([program = "", folder = ""]: string[]): boolean {
  return /^(cd|pushd|Set-Location)$/i.test(program) && /^([/~$]|[a-z]:|\.\.[\\/].)/i.test(folder);
}

function branchTakenBy([program, action, ...rest]: string[]): string | undefined {
  if (program !== "git" || (action !== "checkout" && action !== "switch")) return undefined;
  const names = rest.filter((word) => !word.startsWith("-"));
  if (rest.includes("-B") || rest.includes("-C")) return names[0];
  // With a second name, it makes a new branch or restores files.
  return names.length === 1 && !rest.some((word) => /^(--|-d|--detach|-p|--patch)$/.test(word)) ? names[0] : undefined;
}
