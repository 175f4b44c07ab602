import { excerpt } from "../model/refusal";
import { type LifecycleGate, lifecycleGateSchema } from "../model/workflow";
import { bareCommand, holdsCommands, isIllustration, shellOf, statementsOf } from "./commands";
import { gateNamed, resemblances } from "./names";
import { type Block, type Fence, linesOf } from "./outline";
import type { Section } from "./sections";

export interface Problem {
  line: number;
  message: string;
  /** The gates that cannot pass until it is mended. With none it is only a warning. */
  gates: LifecycleGate[];
}

const fenceIt = "Put the commands in a ```bash fence.";

/** Everything that could make a gate run other commands than its author meant. */
export function problemsOf(sections: Section[]): Problem[] {
  const filled = new Set(sections.filter(({ blocks }) => blocks.some(isShellFence)).map(({ gate }) => gate));
  const problems = sections.flatMap((section, index) => [
    ...(section.gate ? gateProblems(section, section.gate, sections, index) : titleProblems(section, filled)),
    ...section.blocks.flatMap((block) => hiddenHeadings(block, section, filled)),
  ]);
  const stray = sections.flatMap(({ blocks }) => blocks).find(holdsCommands);
  if (stray && !sections.some(({ gate }) => gate) && problems.length === 0) {
    const message = 'These commands belong to no gate. Put them under a heading such as "## after_doing".';
    return [{ line: stray.line, message, gates: lifecycleGateSchema.options }];
  }
  return problems.sort((a, b) => a.line - b.line);
}

export function isShellFence(block: Block): block is Fence {
  return block.kind === "fence" && shellOf(block) !== undefined;
}

function gateProblems({ line, blocks }: Section, gate: LifecycleGate, all: Section[], index: number): Problem[] {
  const problem = (line: number, message: string): Problem[] => [{ line, message, gates: [gate] }];
  const fences = blocks.filter(isShellFence);
  const faults = blocks.flatMap((block) => {
    const message = blockFault(block, fences);
    return message ? problem(block.line, message) : [];
  });
  if (faults.length > 0) return faults;

  const twin = all.find((other) => other.gate === gate && other.blocks.some(isShellFence));
  if (twin && fences.length > 0 && twin.line !== line) {
    return problem(line, `${gate} already has a section, at line ${twin.line}. Join the two.`);
  }
  if (twin) return [];
  const next = all[index + 1];
  // A line that starts with `#` is a heading or a comment, and a command in neither reading.
  const written = blocks.find((block) => !(block.kind === "heading" && block.hashed));
  const unread = written ?? (next?.gate ? undefined : next?.blocks.find(holdsCommands));
  if (!unread) return [];
  return problem(unread.line, `${gate} has no shell fence. ${fenceIt} An empty one says that there are none.`);
}

function blockFault(block: Block, fences: Fence[]): string | undefined {
  if (block.kind === "fence") return fenceFault(block);
  if (!holdsCommands(block)) return undefined;
  if (block.kind === "html") return "These commands are inside HTML. Leave a blank line between the tag and a fence.";
  // Prose may list the commands that the fence runs.
  const command = bareCommand(block.text);
  if (command && fences.some(({ text }) => text.includes(command))) return undefined;
  return `This looks like a command, but it is outside any fence. ${fenceIt}`;
}

function fenceFault(fence: Fence): string | undefined {
  if (!fence.closed) return "This fence is not closed. Add its closing marker.";
  if (isIllustration(fence) || !holdsCommands(fence)) return undefined;
  if (statementsOf(fence.text).some((line) => line.includes("\ufffd"))) {
    return "A command in this fence has characters that could not be read. Save the file as UTF-8.";
  }
  if (fence.quoted) return "This fence is inside a quotation. Take it out to run it, or mark it as text.";
  if (shellOf(fence)) return undefined;
  const cause = fence.language
    ? `A gate cannot run a "${excerpt(fence.language)}" fence.`
    : "This fence names no language.";
  return `${cause} Mark it as bash, sh or powershell to run it, or as text to leave it out.`;
}

function titleProblems({ line, title, blocks }: Section, filled: Set<LifecycleGate | undefined>): Problem[] {
  const named = gateNamed(title);
  if (named) return [{ line, message: `This line is not a heading. Write "## ${named}".`, gates: [named] }];
  return resemblances(title).flatMap(({ gate, kind }) => {
    const matters = blocks.some(holdsCommands) || (kind === "typo" && blocks.length > 0 && !filled.has(gate));
    if (!matters) return [];
    const message = `"${excerpt(title)}" is not a gate, so nothing under it runs. Write "## ${gate}", or give it another name.`;
    return [{ line, message, gates: kind === "shape" && filled.has(gate) ? [] : [gate] }];
  });
}

/** A gate's heading that Markdown reads as part of a fence, an indented block or HTML. */
function hiddenHeadings(block: Block, section: Section, filled: Set<LifecycleGate | undefined>): Problem[] {
  if (block.kind === "text" || block.kind === "heading") return [];
  const where = { fence: "a fence", indented: "an indented block", html: "HTML" }[block.kind];
  const first = block.kind === "fence" ? block.line + 1 : block.line;
  return linesOf({ line: first, text: block.text }).flatMap(({ line, text }) => {
    // In a script, one `#` starts a comment.
    const gate = (block.kind === "fence" ? /^##/ : /#|<h\d/i).test(text) ? gateNamed(text) : undefined;
    if (!gate || gate === section.gate) return [];
    const gates = [...(filled.has(gate) ? [] : [gate]), ...(section.gate && isShellFence(block) ? [section.gate] : [])];
    const message = `This heading is inside ${where} that starts at line ${block.line}. End that first.`;
    return gates.length > 0 ? [{ line, message, gates }] : [];
  });
}
