import type { Tool } from "../model/project";
import { tools } from "./tools";

export interface CardFacts {
  /** The user's workspace folder. */
  checkout: string;
  worktree: string;
  name: string;
  branch: string;
  base: string;
  taskId: string;
  /** The first of the card's ten. */
  port: number;
}

/** The environment variables that a tool sets for its scripts. */
export function toolVariables(tool: Tool, facts: CardFacts): Record<string, string> {
  const values = { ...facts, port: String(facts.port), url: `http://localhost:${facts.port}` };
  return Object.fromEntries(
    Object.entries(tools[tool].variables).map(([name, fact]) => [
      name,
      typeof fact === "string" ? values[fact] : fact.value,
    ]),
  );
}
