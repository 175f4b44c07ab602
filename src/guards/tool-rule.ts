import { withinTime } from "./backtracking";
import { firstCovered } from "./files";
import type { Scene } from "./guard";
import { type SimpleCommand, spellingsOf } from "./shell/commands";

/** Claude Code's earlier name for its subagent tool. */
const renamed: Record<string, string> = { task: "agent" };

/**
 * Whether rules such as `Read`, `mcp__memory`, `Bash(git diff:*)` and `Edit(docs/**)` cover a tool call: `every` one of
 * a script's commands, as a permission must, or `some`, which is enough for a ban.
 */
export function rulesCover(rules: readonly string[], scene: Scene, quantifier: "every" | "some"): boolean {
  const tool = normal(scene.event.tool_name ?? "");
  const own = rules.flatMap((rule) => {
    const [, name = "", detail] = /^([^(]*)(?:\((.*)\))?$/s.exec(rule.trim()) ?? [];
    const isForTool = wildcard(normal(name))(tool) || tool.startsWith(`${normal(name)}__`);
    return isForTool ? [detail] : [];
  });
  const details = own.filter((detail) => detail !== undefined);
  if (own.length === 0 || details.length < own.length) return own.length > 0;

  const { commands, writes, reads, script } = scene.call;
  if (script !== undefined) {
    const patterns = details.map((detail) => wildcard(detail.replace(/[: ]\*$/, " *")));
    const fits = (line: string): boolean => patterns.some((test) => test(line) || test(`${line} `));
    // A change of folder needs no permission of its own.
    const run = commands.filter(({ program }) => program !== "" && (program !== "cd" || quantifier === "some"));
    // A rule for `npx tsc` covers the `tsc` in it, but one for `find` is not meant for all that it can be made to run.
    const isCovered = (command: SimpleCommand): boolean =>
      spellingsOf(command).some(fits) || (!!command.wrapper && !command.isFromFind && isCovered(command.wrapper));
    return run[quantifier](isCovered);
  }
  const files = [...writes, ...reads];
  if (files.length > 0) return files[quantifier]((file) => firstCovered([file], details, scene) !== undefined);
  // Of other tools, a rule's detail names a value in the input: a subagent's type, or a skill.
  const names = details.flatMap((detail) => detail.replace(/^domain:/, "").split(/\s*,\s*/));
  return names.some((name) => name === "*" || JSON.stringify(scene.event.tool_input ?? {}).includes(name));
}

function normal(tool: string): string {
  const name = tool.trim().toLowerCase();
  return Object.hasOwn(renamed, name) ? (renamed[name] ?? name) : name;
}

function wildcard(pattern: string): (text: string) => boolean {
  const expression = new RegExp(`^${pattern.replace(/[.+?^${}()|[\]\\]/g, "\\$&").replace(/\*+/g, ".*")}$`, "s");
  return (text) => withinTime(pattern, text, () => expression.test(text));
}
