import { permissionModeSchema } from "../model/agent";
import type { Abilities } from "./adapter";

/** An adapter with hooks starts from these, and names what its CLI lacks. */
export const allAbilities: Abilities = {
  interactive: true,
  headless: true,
  modes: permissionModeSchema.options,
  model: true,
  effort: true,
  systemPrompt: true,
  resume: true,
  followUp: true,
  turnEnd: true,
  stopVeto: true,
  waiting: true,
  planExit: true,
  toolVeto: true,
  mcp: true,
  usage: true,
};

type Flag = Exclude<keyof Abilities, "modes">;

/** What the manual's table and "Check Setup" call each ability. */
export const abilityNames: Record<Flag, string> = {
  interactive: "terminal",
  headless: "headless",
  model: "model choice",
  effort: "effort",
  systemPrompt: "system prompt",
  resume: "resume",
  followUp: "message receipt",
  turnEnd: "turn end",
  waiting: "waiting",
  planExit: "plan exit",
  toolVeto: "guards",
  stopVeto: "stop veto",
  mcp: "MCP",
  usage: "usage",
};

/** The names of the abilities that a CLI has, and of those that it lacks. */
export function sortAbilities(abilities: Abilities): { can: string[]; lacks: string[] } {
  const flags = Object.entries(abilityNames).map(([flag, name]) => ({ name, has: abilities[flag as Flag] }));
  const all = [...flags, { name: "read-only", has: abilities.modes.includes("plan") }];
  const names = (wanted: boolean): string[] => all.filter(({ has }) => has === wanted).map(({ name }) => name);
  return { can: names(true), lacks: names(false) };
}
