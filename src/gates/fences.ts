import { bareCommand, holdsCommands, shellOf } from "./commands";
import { type Block, linesOf } from "./outline";
import { isShellFence } from "./problems";
import type { Section } from "./sections";

/** The lines `from` to `to`, which count from 1, become `text`. */
export interface LineEdit {
  from: number;
  to: number;
  text: string;
}

interface Line {
  line: number;
  text: string;
  kind: "command" | "comment" | "blank" | "other";
}

/** The edits that put a section's bare commands in fences. Its prose and the fences that it has stay as they are. */
export function fencingEdits({ blocks }: Section, source: string[]): LineEdit[] {
  const fences = blocks.filter(isShellFence);
  const language =
    fences.length > 0 && fences.every((fence) => shellOf(fence) === "powershell") ? "powershell" : "bash";
  // Beside a fence, other lines are prose unless they were reported as commands.
  const isReported = ({ line }: Line): boolean => blocks.some((block) => block.line === line && holdsCommands(block));
  return runsOf(classified(blocks, source))
    .filter((run) => run.some(({ kind }) => kind === "command") && (fences.length === 0 || run.some(isReported)))
    .map((run) => {
      const texts = run.map(({ text }) => text);
      const longest = Math.max(2, ...texts.map((text) => /^\s*(`*)/.exec(text)?.[1]?.length ?? 0));
      const marker = "`".repeat(longest + 1);
      const from = run[0]?.line ?? 0;
      return { from, to: from + run.length - 1, text: [marker + language, ...texts, marker].join("\n") };
    });
}

/** Stretches of commands and comments, with the blank lines inside them. */
function runsOf(lines: Line[]): Line[][] {
  const runs: Line[][] = [[]];
  for (const line of lines) {
    if (line.kind === "other") runs.push([]);
    else runs.at(-1)?.push(line);
  }
  const isWritten = ({ kind }: Line): boolean => kind !== "blank";
  return runs.map((run) => run.slice(run.findIndex(isWritten), run.findLastIndex(isWritten) + 1));
}

/** Whatever is not clearly prose is a command: one that stayed outside the new fence would be skipped in silence. */
function classified(blocks: Block[], source: string[]): Line[] {
  const blockAt = new Map(
    blocks.flatMap((block) => {
      // A fence's text starts a line below its marker.
      const text = block.kind === "fence" ? `\n${block.text}` : block.text.trimEnd();
      return linesOf({ ...block, text }).map(({ line }) => [line, block] as const);
    }),
  );
  const fenced = blocks.filter(isShellFence).flatMap((fence) => linesOf(fence).map(({ text }) => text));
  const lines: Line[] = [];
  const last = [...blockAt.keys()].at(-1) ?? 0;
  let unfinished = "";
  for (let line = blocks[0]?.line ?? 1; line <= last; line++) {
    const written = source[line - 1] ?? "";
    const block = blockAt.get(line);
    const goesOn = unfinished !== "" && block?.kind !== "fence";
    const text = goesOn ? written : undecorated(written, block);
    const isListed = text.trim() !== "" && fenced.includes(text.trim());
    const kind: Line["kind"] = goesOn ? "command" : isListed ? "other" : kindOf(text, block, lines.at(-1));
    lines.push({ line, text, kind });
    unfinished = kind === "command" && isUnfinished(`${unfinished}${text}`) ? `${unfinished}${text}\n` : "";
  }
  return lines;
}

function kindOf(text: string, block: Block | undefined, above: Line | undefined): Line["kind"] {
  if (block?.kind === "fence" || block?.kind === "html") return "other";
  if (text.trim() === "") return "blank";
  if (!block) return "other";
  if (text.trim().startsWith("#")) return block.kind === "heading" && block.level > 1 ? "other" : "comment";
  if (bareCommand(text.trim()) || block.kind === "indented") return "command";
  const isSentence = /^\s*([*_(]*\p{Lu}\p{Ll}*[:,.]?[*_]*(\s|$)|[*_]{1,2}\w)|^[\p{L} ,']+[.:]$/u.test(text);
  const isWrapped = block.kind === "text" && block.wrapped && above?.kind === "other";
  return isSentence || isWrapped ? "other" : "command";
}

/** Without the bullet, the backticks or the `$ ` around a command. */
function undecorated(written: string, block: Block | undefined): string {
  if (block?.kind !== "text" && block?.kind !== "indented") return written;
  return written
    .replace(/^ {0,3}([-*+]|\d+[.)]) +/, "")
    .replace(/^\s*`([^`]+)`\s*$/, "$1")
    .replace(/^(\s*)\$ /, "$1");
}

/** Whether the next line is part of this command, whatever it looks like. */
function isUnfinished(command: string): boolean {
  const end = /(?<!<)<<-?\s*['"]?([A-Za-z_]\w*)/.exec(command)?.[1];
  if (end) return !command.split("\n").some((line) => line.trim() === end);
  const unquoted = command.replace(/\\.|'[^']*'|"(?:\\.|[^"\\])*"|\s#.*/gs, "");
  return /['"]|(\\|&&|\|)\s*$/.test(unquoted);
}
