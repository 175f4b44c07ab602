import type { LifecycleGate } from "../model/workflow";
import { holdsCommands } from "./commands";
import { parseStride } from "./document";
import { fencingEdits, type LineEdit } from "./fences";

/** What mends the problems at `lines`. */
export interface Fix {
  gate: LifecycleGate;
  lines: number[];
  edits: LineEdit[];
}

/** For each gate that fails because its commands are not in a shell fence. */
export function fencingFixes(text: string): Fix[] {
  const source = text.split(/\r?\n/);
  const { sections, problems } = parseStride(text);
  return sections.flatMap((section) => {
    const { gate, blocks } = section;
    const lines = problems.map(({ line }) => line).filter((at) => blocks.some(({ line }) => line === at));
    // Where a fence is not closed, there is no telling what stands outside it.
    if (!gate || lines.length === 0 || blocks.some((block) => block.kind === "fence" && !block.closed)) return [];
    const tags = blocks
      .filter((block) => block.kind === "fence" && !block.language && !block.quoted && holdsCommands(block))
      .map(({ line }) => ({ from: line, to: line, text: `${source[line - 1]?.trimEnd()}bash` }));
    const edits = [...tags, ...fencingEdits(section, source)].sort((a, b) => a.from - b.from);
    return edits.length > 0 ? [{ gate, lines, edits }] : [];
  });
}
