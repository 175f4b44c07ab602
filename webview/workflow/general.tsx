import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { type ColumnSetting, columnSchema, isActive } from "../../src/model/workflow";
import { Form } from "./form";
import { type FieldSpec, fieldsOf } from "./schema-fields";

/** The fields in their order, and where a form needs other words than a settings file. */
const layout: Partial<Record<keyof ColumnSetting, Partial<FieldSpec>>> = {
  name: {},
  description: { hint: undefined },
  icon: { hint: "A codicon, such as beaker." },
  color: { label: "Colour", hint: undefined },
  role: {},
  wipLimit: { label: "WIP limit" },
  permissionMode: {},
  agent: {},
  model: {},
  effort: {},
  agentDefinition: {},
  session: { hint: "A new conversation at each arrival. After a separate one, the earlier one is resumed." },
  planExitTarget: {},
  autoSpawn: { label: "Auto-spawn", hint: "An arriving card gets an agent. When this is off, its agent is suspended." },
  autoCommand: { label: "Auto-command", kind: "lines" },
};

interface GeneralProps<Column> {
  column: Column;
  onChange(column: Column): void;
  onSubmit(): void;
  focus?: string;
}

export function General<Column extends Omit<ColumnSetting, "id">>({ column, ...rest }: GeneralProps<Column>): VNode {
  const all = useMemo(() => fieldsOf(columnSchema), []);
  const fields = Object.entries(layout).flatMap(([name, changes]) =>
    all.filter((field) => field.name === name).map((field) => ({ ...field, ...changes })),
  );
  return <Form {...rest} fields={fields} value={column} defaults={{ autoSpawn: isActive(column.role) }} />;
}
