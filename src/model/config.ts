import * as z from "zod";
import type { Hook, HookRef } from "./hook";
import { presets } from "./presets";
import { causesOf, describeIssue, firstFew } from "./refusal";
import { type Settings, settingsSchema } from "./settings";
import {
  type ColumnSetting,
  findColumn,
  isActive,
  lifecycleGateSchema,
  type TransitionSetting,
  type Workflow,
} from "./workflow";

/** Settings that are valid, and the workflow that they describe. */
export interface Config {
  settings: Settings;
  workflow: Workflow;
}

/** Each problem starts with the path of its setting. */
type ParsedConfig = { config: Config; problems?: undefined } | { config?: undefined; problems: string[] };

/** Parses everything under `jidoka.`, given as one nested object. */
export function parseConfig(raw: unknown): ParsedConfig {
  const parsed = settingsSchema.safeParse(raw);
  if (!parsed.success) {
    return { problems: fewOfEach(causesOf(parsed.error.issues).map((issue) => describeIssue(issue, "jidoka"))) };
  }
  const problems: string[] = [];
  const workflow = resolveWorkflow(parsed.data, (path, problem) => problems.push(`jidoka.${path}: ${problem}`));
  return problems.length > 0 ? { problems: fewOfEach(problems) } : { config: { settings: parsed.data, workflow } };
}

/** No setting is left out, because one that has a problem must not be written over. */
function fewOfEach(problems: string[]): string[] {
  const bySetting = new Map<string, string[]>();
  for (const problem of problems) {
    const [, name = "", inner] = /^jidoka\.(\w+)(\.\w+)?/.exec(problem) ?? [];
    const schema = settingsSchema.shape[name as keyof Settings];
    const setting = schema instanceof z.ZodPrefault && schema.unwrap().meta()?.section ? name + inner : name;
    const found = bySetting.get(setting) ?? [];
    found.push(problem);
    bySetting.set(setting, found);
  }
  return [...bySetting.values()].flatMap(firstFew);
}

export function defaultConfig(): Config {
  const settings = settingsSchema.parse({});
  return { settings, workflow: resolveWorkflow(settings, () => {}) };
}

/** The columns and transitions in force, as they are written in the settings or the preset. */
export function writtenWorkflow(settings: Settings): { columns: ColumnSetting[]; transitions: TransitionSetting[] } {
  if (settings.columns.length > 0) return { columns: settings.columns, transitions: settings.transitions };
  const { columns, transitions } = presets[settings.preset];
  return { columns, transitions: settings.transitions.length > 0 ? settings.transitions : transitions };
}

function resolveWorkflow(settings: Settings, report: (path: string, problem: string) => void): Workflow {
  const { columns, transitions } = writtenWorkflow(settings);

  const columnId = (key: string, path: string): string => {
    const column = findColumn(columns, key);
    if (!column) report(path, `there is no column "${key}"`);
    return column?.id ?? key;
  };

  const hooks = (refs: HookRef[] | undefined, path: string): Hook[] =>
    (refs ?? []).flatMap((ref, index) => {
      if (typeof ref !== "string") return [ref];
      const hook = Object.hasOwn(settings.hooks, ref) ? settings.hooks[ref] : undefined;
      if (!hook) report(`${path}[${index}]`, `there is no hook "${ref}" in jidoka.hooks`);
      return hook ? [{ name: ref, ...hook }] : [];
    });

  return {
    columns: columns.map((column, index) => {
      const path = `columns[${index}]`;
      if (columns.findIndex(({ id }) => id === column.id) < index) report(`${path}.id`, `"${column.id}" is used twice`);
      return {
        ...column,
        autoSpawn: column.autoSpawn ?? isActive(column.role),
        planExitTarget: column.planExitTarget ? columnId(column.planExitTarget, `${path}.planExitTarget`) : undefined,
        hooks: hooks(column.hooks, `${path}.hooks`),
        gates: hooks(column.gates, `${path}.gates`),
      };
    }),
    transitions: transitions.map(({ from, to, hooks: refs }, index) => ({
      from: from === "*" ? from : columnId(from, `transitions[${index}].from`),
      to: to === "*" ? to : columnId(to, `transitions[${index}].to`),
      hooks: hooks(refs, `transitions[${index}].hooks`),
    })),
    gates: Object.fromEntries(
      lifecycleGateSchema.options.map((gate) => [gate, hooks(settings.gates[gate], `gates.${gate}`)]),
    ) as Workflow["gates"],
  };
}
