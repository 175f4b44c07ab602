import type { Spec } from "../keeper/protocol";
import { hookEvents } from "../model/agent-hooks";
import type { Abilities } from "./adapter";

/** What will not hold for this session, in sentences for its card. */
export function caveatsOf(can: Abilities, spec: Omit<Spec, "caveats">): string[] {
  const { name, mode, model, effort, definition, rules } = spec;
  const groups = rules.layers.flatMap(({ agentHooks = {} }) => Object.entries(agentHooks));
  const skipped = groups.flatMap(([event, list = []]) =>
    (hookEvents as readonly string[]).includes(event)
      ? list.flatMap(({ hooks }) => hooks.filter(({ type }) => type !== "command").map(({ type }) => `type ${type}`))
      : [event],
  );
  const lacksMode = can.modes.length > 0 && !can.modes.includes(mode);
  const nearest = can.modes.includes("acceptEdits") ? "acceptEdits" : "default";
  const caveats = [
    !can.toolVeto && `Guards are not enforced: ${name} cannot refuse a tool call.`,
    !can.toolVeto && (definition?.tools ?? definition?.disallowedTools) && `${definition?.name} can use every tool.`,
    mode === "plan" && !can.modes.includes(mode) && `${name} has no read-only mode, so it can write in this column.`,
    mode !== "plan" && lacksMode && `${name} has no ${mode} mode, so it runs in ${nearest}.`,
    model && !can.model && `${name} chooses its own model.`,
    effort && !can.effort && `${name} chooses its own effort.`,
    skipped.length > 0 && `These agent hooks do not run: ${[...new Set(skipped)].join(", ")}.`,
  ];
  return caveats.filter((caveat) => typeof caveat === "string" && caveat !== "") as string[];
}
