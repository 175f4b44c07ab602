import { editedFiles, editTools, inputText } from "../../agents/tools";
import { parseRule, type ToolRule } from "../../model/allow";
import type { Scene } from "../guard";
import { secretMasker } from "../secrets";
import { fitsCommand } from "./command-rules";
import { fileNeed } from "./file-rules";
import type { Need } from "./need";
import { scriptNeeds } from "./script";

/** The only rules that hold while the agent is read-only. */
const readingTools = /^(Glob|Grep|Read|WebFetch|WebSearch)$/;
/** Questions for the person, and OpenCode's about a folder or a loop, which are no tool's. */
const neverAllowed = /^(Access|AskUserQuestion|ExitPlanMode|Repeat)$/;
/** More than fits on a button is more than a person reads. */
const longestOffer = 200;

/** The rules that together allow a tool call, if there are such. */
export function rulesAllowing(rules: readonly string[], scene: Scene): string[] | undefined {
  if (rules.length === 0) return undefined;
  const needs = needsOf(scene);
  const found = needs.map((need) => ruleFor(need, rules, scene));
  const isCovered = found.some(Boolean) && needs.every(({ isHarmless }, index) => isHarmless || found[index]);
  return isCovered ? [...new Set(found.filter((rule) => rule !== undefined))] : undefined;
}

/** The narrowest sensible rules that would allow a tool call, besides those that there are. */
export function rulesToOffer(rules: readonly string[], scene: Scene): string[] | undefined {
  const open = needsOf(scene).filter((need) => !ruleFor(need, rules, scene));
  const wanted = open.every(({ isHarmless }) => isHarmless) ? open : open.filter(({ isHarmless }) => !isHarmless);
  const offers = [...new Set(wanted.map(({ tools: [tool], offer }) => (offer ? `${tool}(${offer})` : `${tool}`)))];
  const text = offers.join(", ");
  // The settings file is often committed, so no secret may get into it.
  const isFit = text.length <= longestOffer && !/\p{C}/u.test(text) && secretMasker(scene.env)(text) === text;
  return isFit && offers.length > 0 && rulesAllowing([...rules, ...offers], scene) ? offers : undefined;
}

function ruleFor(need: Need, rules: readonly string[], { call }: Scene): string | undefined {
  const covers = ({ tool, detail }: ToolRule): boolean => {
    // With a bare `Bash`, the person has allowed every script, and with it every redirection.
    if (detail === undefined && tool === "Bash" && call.script !== undefined) return true;
    const isForTool = need.tools.some(
      (name) => fitsCommand(tool, name) || (tool.startsWith("mcp__") && name.startsWith(`${tool}__`)),
    );
    return isForTool && (detail === undefined || need.fits(detail));
  };
  return rules.find((text) => {
    const rule = parseRule(text);
    return !("problem" in rule) && covers(rule);
  });
}

/** Empty where no rule can stand for the call. */
function needsOf(scene: Scene): Need[] {
  const { event, call, isReadOnly } = scene;
  const tool = event.tool_name ?? "";
  if (neverAllowed.test(tool) || (isReadOnly && !readingTools.test(tool))) return [];
  if (call.script !== undefined) return scriptNeeds(call.script, scene) ?? [];
  if (editTools.includes(tool)) {
    return call.targets(editedFiles(event)).map(({ real }) => fileNeed(["Edit", tool], real, scene));
  }
  if (/^(Glob|Grep|Read)$/.test(tool)) {
    const files = call.targets([inputText(event, "file_path", "path") ?? "."]);
    const climbs = tool === "Glob" && /^[/~]|\.\./.test(inputText(event, "pattern") ?? "");
    return climbs ? [] : files.map(({ real }) => fileNeed(["Read", tool], real, scene));
  }
  if (tool === "WebFetch") return hostNeeds(inputText(event, "url") ?? "");
  if (/^(Bash|Monitor|PowerShell)$/.test(tool)) return [];
  const name = /^(Agent|Skill|Task)$/.test(tool) ? inputText(event, "subagent_type", "skill", "name") : undefined;
  const fits = (pattern: string): boolean => name !== undefined && fitsCommand(pattern, name);
  return [{ tools: tool === "Agent" ? [tool, "Task"] : [tool], fits, offer: name }];
}

function hostNeeds(url: string): Need[] {
  if (!URL.canParse(url)) return [];
  const offer = `domain:${new URL(url).hostname}`;
  const fits = (pattern: string): boolean => pattern === "domain:*" || fitsCommand(pattern.toLowerCase(), offer);
  return [{ tools: ["WebFetch"], fits, offer }];
}
