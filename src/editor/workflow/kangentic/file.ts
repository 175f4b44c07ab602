import * as z from "zod";

/** Kangentic writes `null` for what is unset. */
function withoutNulls<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  const isRecord = (value: unknown): value is object => typeof value === "object" && !!value && !Array.isArray(value);
  return z.preprocess(
    (value) => (isRecord(value) ? Object.fromEntries(Object.entries(value).filter(([, set]) => set !== null)) : value),
    schema,
  );
}

const text = z.string().trim().optional();

/** An automation has its settings beside its type; an action, the older form, has them under `config`. */
const actionSchema = withoutNulls(
  z.looseObject({ id: text, name: text, type: z.string().trim(), config: withoutNulls(z.looseObject({})).optional() }),
);
export type Action = z.infer<typeof actionSchema>;

const columnSchema = withoutNulls(
  z.looseObject({
    id: text,
    name: z.string().trim().min(1),
    role: text,
    icon: text,
    color: text,
    archived: z.boolean().optional(),
    autoSpawn: z.boolean().optional(),
    autoCommand: text,
    permissionMode: text,
    permissionStrategy: text,
    planExitTarget: text,
    agentOverride: text,
    modelOverride: text,
    effortOverride: text,
    description: text,
    sessionTarget: text,
    sessionSpawnStrategy: text,
    automations: withoutNulls(z.record(z.string(), z.array(actionSchema))).optional(),
  }),
);
export type KangenticColumn = z.infer<typeof columnSchema>;

const transitionSchema = withoutNulls(
  z.object({ from: z.string().default("*"), to: z.string(), actions: z.array(z.string()).default([]) }),
);

export const kangenticSchema = withoutNulls(
  z.looseObject({
    columns: z.array(columnSchema).min(1, "must not be empty"),
    actions: z.array(actionSchema).default([]),
    transitions: z.array(transitionSchema).default([]),
  }),
);

/** Records something that has no place in the imported workflow. */
export type Leave = (what: string) => void;

export function leaveFields(rest: object, owner: string, leave: Leave): void {
  const isEmpty = (value: unknown): boolean => ["", "false", "[]", "{}", '""'].includes(JSON.stringify(value) ?? "");
  const names = Object.entries(rest).flatMap(([name, value]) => (name.startsWith("_") || isEmpty(value) ? [] : name));
  if (names.length > 0) leave(`${owner}: ${names.join(", ")}`);
}
