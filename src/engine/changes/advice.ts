import type { Check } from "../../model/changes";
import { bullets, fenced, paragraphs } from "../prompts/brief";

const logShown = 6000;
const fixTheCause = "Fix the cause, not the check.";

export const landsAgain = "The landing is tried again when your turn ends.";

export function conflictAdvice(base: string, files: string[]): string {
  return paragraphs(
    `Your work conflicts with its base branch, ${base}, or has conflict markers in it. These files, from the top of the repository, are in conflict:`,
    bullets(files),
    "Edit each so that it keeps what both sides meant, and remove the conflict markers. Where there are no markers (a binary file, or one that a side deleted), settle it with `git add` or `git rm`. You need not commit. If the base is being merged into your worktree, do not abort that.",
  );
}

export function combinedGateAdvice(base: string, report: string): string {
  return paragraphs(
    `Your work could not land. Your worktree now also holds the latest ${base}, and the two together fail a gate.`,
    report,
    fixTheCause,
  );
}

export function ownGateAdvice(report: string): string {
  return paragraphs("Your work could not land, because it fails a gate.", report, fixTheCause, landsAgain);
}

export function hookAdvice(output: string): string {
  return paragraphs("Your work could not land, because it could not be committed.", fenced(output), fixTheCause);
}

export function checksAdvice(url: string, checks: (Check & { log: string })[]): string {
  const describe = ({ name, url, log }: Check & { log: string }): string =>
    [`${name}${url ? ` (${url})` : ""}`, log.trim() && fenced(log.slice(-logShown))].filter(Boolean).join("\n");
  return paragraphs(
    `These checks fail on your pull request, ${url}. Find the cause and fix it.`,
    ...checks.map(describe),
  );
}
