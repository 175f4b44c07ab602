/** A rule in Claude Code's syntax: `WebSearch`, `Bash(npm test *)`. A rule with no `detail` is for the whole tool. */
export interface ToolRule {
  tool: string;
  detail?: string;
}

const takesDetail = /^(Agent|Bash|Edit|Glob|Grep|Monitor|MultiEdit|NotebookEdit|PowerShell|Read|Skill|Task|Write)$/;
const otherTools = /^(WebFetch|WebSearch)$/;

/** The rule, or what is wrong with it. */
export function parseRule(text: string): ToolRule | { problem: string } {
  const [, tool, written] = /^([\w.*-]+)(?:\((.*)\))?$/s.exec(text.trim()) ?? [];
  if (!tool) return { problem: "write a tool, or a tool and a pattern, such as Bash(npm test *)" };
  const detail = written?.trim() === "*" ? undefined : written?.trim();
  const problem = problemOf(tool, detail);
  return problem ? { problem } : { tool, detail };
}

function problemOf(tool: string, detail: string | undefined): string | undefined {
  if (detail === "") return "its parentheses are empty";
  if (tool.startsWith("mcp__")) {
    if (!/^mcp__(?:[\w.-]+|[\w.-]+__[\w.*-]+)$/.test(tool)) return "name one server, as in mcp__github__*";
  } else if (!/^[A-Z]\w*$/.test(tool) || (isKnown(tool, "i") && !isKnown(tool))) {
    return `there is no tool "${tool}". Names are written like Bash, Edit and WebFetch`;
  }
  if (detail === undefined) return undefined;
  if (tool === "WebFetch") {
    return /^domain:(\*|(\*\.)?[\w.-]+)$/.test(detail) ? undefined : "write it like WebFetch(domain:example.com)";
  }
  if (!takesDetail.test(tool)) return `there is no tool "${tool}" that takes a pattern`;
  return tool === "Bash" && /^:\*|:\*\s/.test(detail) ? '":*" can only end a command' : undefined;
}

function isKnown(tool: string, flags = ""): boolean {
  return [takesDetail, otherTools].some((names) => new RegExp(names, flags).test(tool));
}

/** What is wrong with each rule that cannot be read. Each problem starts with the path of its setting. */
export function malformedRules(rules: readonly string[]): string[] {
  return rules.flatMap((text, index) => {
    const rule = parseRule(text);
    return "problem" in rule ? [`jidoka.agent.allow[${index}]: "${text}" allows nothing: ${rule.problem}`] : [];
  });
}
