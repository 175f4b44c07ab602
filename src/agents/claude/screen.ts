import type { Message } from "../../model/session";
import type { ScreenText, View } from "../adapter";
import { explainBy } from "../common/explain";
import { paste } from "../text";

/** Where the person types, and what the rows around it say. */
interface Input {
  isEmpty: boolean;
  /** What the turn is doing. */
  progress: string;
  /** Which keys do something now. */
  hints: string;
}

const rule = /^─{8}/;

/** The input box is a `❯` between two rules. A dialog or a menu takes its place. */
function boxedInput({ lines, bright }: ScreenText): Input | undefined {
  const bottom = lines.findLastIndex((line) => rule.test(line));
  const top = lines.findLastIndex((line, row) => row < bottom && rule.test(line));
  if (top < 0 || !/^[❯>!](\s|$)/.test(lines[top + 1] ?? "")) return undefined;
  const spinner = lines.findLastIndex((line, row) => row < top && /^[·✢✳✶✻✽*] /.test(line));
  return {
    isEmpty: /^[❯>]?\s*$/.test(bright.slice(top + 1, bottom).join("")),
    progress: spinner < 0 ? "" : unwrapped(lines.slice(spinner, top)).slice(2),
    hints: unwrapped(lines.slice(bottom)),
  };
}

/** Where a message or a tool call begins, and the row that follows a turn. */
const transcriptRow = /^(?:you|claude|tool|tool error): |· done \d/;

/**
 * In screen-reader mode there is no box: the input is a `$` on the last row, below the status rows. A flag, a variable
 * and several settings files can each turn that mode on, so it is told from the screen alone.
 */
function flatInput({ lines, cursor }: ScreenText): Input | undefined {
  const row = lines.findLastIndex((line, index) => index <= cursor.row && /^\$(?:\s\s|\s*$)/.test(line));
  const below = lines.slice(row + 1).filter((line) => line.trim());
  const isInConversation = below.some((line) => transcriptRow.test(line) || /\besc(?:ape)? to /i.test(line));
  if (row < 0 || (row !== cursor.row && isInConversation)) return undefined;
  const status = lines.slice(lines.findLastIndex((line, index) => index < row && transcriptRow.test(line)) + 1, row);
  const retryRow = status.findLastIndex((line) => line.includes(" · retrying"));
  return {
    isEmpty: row === cursor.row && below.length === 0 && lines[row]?.trim() === "$",
    progress: unwrapped(status.slice(Math.max(retryRow, 0))),
    hints: unwrapped(status),
  };
}

function unwrapped(rows: string[]): string {
  return rows.join(" ").replace(/\s+/g, " ");
}

export function look(screen: ScreenText): View {
  const input = boxedInput(screen) ?? flatInput(screen);
  if (!input) return "dialog";
  if (/^[◐-◓⠀-⣿]/.test(screen.title) || input.hints.includes("esc to interrupt")) return "busy";
  return input.isEmpty ? "prompt" : "draft";
}

/** No hook tells of a retry. The countdown is left out, or the board would be saved every second. */
export function retrying(screen: ScreenText): string | undefined {
  const { progress = "" } = boxedInput(screen) ?? flatInput(screen) ?? {};
  const [, cause, attempt, most] =
    /^(.+?) · (?:retrying|will retry) in [^·]*(?:· attempt (\d+)\/(\d+))?/i.exec(progress) ?? [];
  return cause && attempt ? `${cause} (attempt ${attempt} of ${most})` : cause;
}

/** Past this many characters, pasting in pieces takes seconds. */
const longestInPieces = 20_000;

/** Claude Code drops these and then waits for a second Enter. Those that shape an emoji or a script may stay. */
const invisible = /(?!(?<=\P{ASCII})(?:\u200c|\u200d|\ufe0f|[\u{e0020}-\u{e007f}])|\ufe0f\u20e3)\p{DI}/gu;

/**
 * A paste of four lines or 800 characters reaches the model marked as something that the user may not have written, so
 * a message goes in smaller pieces. The space at the end closes the menu that `@` or `/` opens, and disarms a `\`.
 */
export function keys(message: Pick<Message, "text">): string[] {
  const text = message.text.replace(invisible, "").replace(/[\u2028\u2029]/g, "\n");
  const pieces = text.length > longestInPieces ? [text] : (text.match(/[^\n]{1,500}\n?|\n/gu) ?? []);
  // A paste that ends in the name of an image is taken for a dropped file, and its text is lost.
  return [...pieces.flatMap((piece) => piece.split(/(?<=\.)(?=(?:png|jpe?g|gif|webp)['"]?\s*$)/i)), " "].map(paste);
}

export const signedOut = /Select login method|Please run \/login/i;

export const explain = explainBy(
  [/trust this folder/i, "Claude Code asks whether you trust this folder."],
  [signedOut, "Claude Code is signed out. Run `claude` to sign in."],
  [
    /running in Bypass Permissions mode/,
    "Claude Code starts only if you accept, once, that bypass mode runs any command without asking.",
  ],
  [
    /cannot be used with root\/sudo/,
    "Claude Code refuses bypass mode (`--dangerously-skip-permissions`) as root. Choose another mode or user.",
  ],
  [/Settings (Warning|Error)/, "Claude Code has found a problem in a settings file."],
);
