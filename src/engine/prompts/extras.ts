import { bullets, paragraphs } from "./brief";

/** Of the files that a worktree has and its commit lacks, first those that a failure's output mentions. */
export function rankExtras(files: string[], output: string): string[] {
  const words = new Set(output.match(/[\p{L}\p{N}_.@-]+/gu)?.map((word) => word.replace(/(?<!\.)\.+$/, "")));
  const lastOf = (name: string): string => name.split("/").findLast(Boolean) ?? name;
  const isSpeltOut = (name: string): boolean => words.has(lastOf(name)) && output.includes(name);
  return [...new Set(files.map((file) => (isSpeltOut(file) ? file : packageOf(file))))]
    .map((name) => {
      // An import leaves the extension out.
      const clues = [isSpeltOut(name), words.has(lastOf(name)), words.has(lastOf(name).replace(/(?<=.)\.[^.]*$/, ""))];
      return { name, clue: [...clues, true].indexOf(true), depth: name.split("/").filter(Boolean).length };
    })
    .sort((a, b) => a.clue - b.clue || a.depth - b.depth)
    .map(({ name }) => name);
}

/** A package stands for its files. */
function packageOf(file: string): string {
  return /^(.*\/)?(node_modules|site-packages)\/(@[^/]+\/)?[^/]+\//.exec(file)?.[0] ?? file;
}

const listed = 30;

/** Ends the output of a gate that passed in the worktree and failed in a fresh copy. */
export function extrasAdvice(files: string[]): string {
  const more = files.length > listed ? [`and ${files.length - listed} more`] : [];
  return paragraphs(
    "The gate passed in the worktree, and failed in a fresh copy of what would be committed. The worktree has these, and the commit lacks them or has them in another form:",
    bullets([...files.slice(0, listed), ...more]),
    "Make the work pass without them: commit what belongs to it, declare the packages that it needs, and have the project's own scripts build what is generated. Never commit a secret.",
  );
}
