import { effortSchema, type PermissionMode } from "../../../model/agent";
import { type ColumnSetting, isActive, type Role } from "../../../model/workflow";
import { columnIdFor } from "../column-id";
import { templateFor } from "./actions";
import { type KangenticColumn, type Leave, leaveFields } from "./file";
import { codiconFor, themeColorFor } from "./looks";

const roles = new Map<string | undefined, Role>([
  ["backlog", "backlog"],
  ["todo", "backlog"],
  ["done", "done"],
]);

/** By Kangentic's names, old and new, in lower case and without dashes. */
const modes = new Map<string, PermissionMode>([
  ["default", "default"],
  ["manual", "default"],
  ["projectsettings", "default"],
  ["plan", "plan"],
  ["acceptedits", "acceptEdits"],
  ["auto", "auto"],
  ["bypasspermissions", "bypass"],
  ["dangerouslyskip", "bypass"],
]);

/**
 * Kangentic gives a role only to its first and last columns. Of those between, work starts at the first that has an
 * agent, and review at the first after it whose name says so.
 */
function roleOf(column: KangenticColumn, previous: Role | undefined): Role {
  const written = roles.get(column.role?.toLowerCase());
  if (written) return written;
  if (!isActive(previous) && previous !== "done") return column.autoSpawn === false ? "backlog" : "doing";
  return previous !== "doing" || /review|test|verif|\b(qa|pr)\b|ship|merge/i.test(column.name) ? "review" : "doing";
}

/** A column takes the id of its like on the `present` board, so that the cards there stay in it. */
export function placeColumns(
  sources: KangenticColumn[],
  present: ColumnSetting[],
): { source: KangenticColumn; id: string; name: string; role: Role }[] {
  const placed: ReturnType<typeof placeColumns> = [];
  for (const source of sources) {
    const { name } = source;
    const role = roleOf(source, placed.at(-1)?.role);
    const taken = placed.map(({ id }) => id);
    const free = present.filter(({ id }) => !taken.includes(id));
    const like =
      free.find((column) => column.name.toLowerCase() === name.toLowerCase()) ??
      free.find((column) => column.role === role && !isActive(role));
    placed.push({ source, name, role, id: like?.id ?? columnIdFor(name, taken) });
  }
  return placed;
}

/** All of a column but its place, its plan's target and its automations. */
export function columnFields(source: KangenticColumn, role: Role, leave: Leave): Partial<ColumnSetting> {
  const { id: _id, name, role: _role, planExitTarget: _target, automations: _automations, ...fields } = source;
  const { icon, color, autoSpawn, autoCommand, permissionMode, permissionStrategy, ...overrides } = fields;
  const { agentOverride, modelOverride, effortOverride, description, ...others } = overrides;
  // An agent that takes over from another always gets a hand-over here.
  const { sessionTarget: _track, sessionSpawnStrategy: _strategy, handoffContext: _handover, ...rest } = others;
  const owner = `Column "${name}"`;
  if (rest.autoCommandMode === "deferred") delete rest.autoCommandMode;
  leaveFields(rest, owner, leave);

  const convert = <T>(what: string, value: string | undefined, to: (value: string) => T | undefined): T | undefined => {
    const converted = value ? to(value) : undefined;
    if (value && converted === undefined) leave(`${owner}: the ${what} ${value}`);
    return converted;
  };
  return {
    description: description || undefined,
    icon: convert("icon", icon, codiconFor),
    color: convert("colour", color, themeColorFor),
    permissionMode: convert("permission mode", permissionMode ?? permissionStrategy, (mode) =>
      modes.get(mode.toLowerCase().replace(/[-_]/g, "")),
    ),
    agent: agentOverride || undefined,
    model: modelOverride || undefined,
    effort: convert("effort", effortOverride, (effort) => effortSchema.safeParse(effort.toLowerCase()).data),
    session: sessionOf(source, (what) => leave(`${owner}: ${what}`)),
    autoCommand: autoCommand ? templateFor(autoCommand, owner, leave) : undefined,
    autoSpawn: isActive(role) && autoSpawn === false ? false : undefined,
  };
}

/** Unless it says otherwise, a column with a session of its own starts a new one at each arrival. */
function sessionOf({ sessionTarget, sessionSpawnStrategy }: KangenticColumn, leave: Leave): ColumnSetting["session"] {
  const [target, strategy] = [sessionTarget, sessionSpawnStrategy].map((value) => value?.toLowerCase());
  if (target && !["main", "isolated"].includes(target)) leave(`the session target ${sessionTarget}`);
  if (strategy && !["create_or_resume", "always_spawn_new"].includes(strategy))
    leave(`the spawn strategy ${sessionSpawnStrategy}`);
  if (target !== "isolated") return strategy === "always_spawn_new" ? "fresh" : undefined;
  if (strategy === "create_or_resume") leave("its own session starts anew at each arrival, and is not resumed");
  return "separate";
}
