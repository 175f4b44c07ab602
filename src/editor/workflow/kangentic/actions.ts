import { type Hook, type HookType, hookSchema } from "../../../model/hook";
import { describeIssues } from "../../../model/refusal";
import { placeholder } from "../../../model/template";
import { type Action, type Leave, leaveFields } from "./file";

interface Counterpart {
  type: HookType;
  /** Our name for each of its settings. */
  fields?: Record<string, string>;
  when?: "no-session";
}

// Kangentic runs a transition's session actions only for a card that arrives with no running agent.
const counterparts = new Map<string, Counterpart>([
  ["spawn_agent", { type: "spawn-agent", fields: { promptTemplate: "prompt", agent: "agent" }, when: "no-session" }],
  ["kill_session", { type: "kill-session", when: "no-session" }],
  ["send_command", { type: "send-command", fields: { command: "command", message: "command" } }],
  ["send_message", { type: "send-command", fields: { message: "command" } }],
  ["run_script", { type: "script", fields: { script: "command" } }],
  ["create_worktree", { type: "create-worktree" }],
  ["cleanup_worktree", { type: "cleanup-worktree" }],
  ["create_pr", { type: "create-pr" }],
  ["webhook", { type: "webhook", fields: { url: "url", method: "method", headers: "headers", body: "body" } }],
]);

/** Settings at the value that Jidoka always has. */
const implied: Record<string, unknown> = { enabled: true, workingDir: "worktree", mode: "deferred" };

const variables = new Set(
  "title description taskId identifier worktreePath branchName baseBranch attachments".split(" "),
);

export function hookFor(action: Action, owner: string, leave: Leave): Hook | undefined {
  const { id: _id, name: _name, type, config, ...inline } = action;
  const { timeoutMinutes, ...settings } = { ...inline, ...config };
  const counterpart = counterparts.get(type.toLowerCase());
  if (!counterpart || settings.enabled === false) {
    leave(`${owner}: ${counterpart ? "it is switched off" : `Jidoka has no hook like ${type}`}`);
    return undefined;
  }

  const { fields = {}, ...base } = counterpart;
  const hook: Record<string, unknown> = { ...base };
  if (timeoutMinutes !== undefined) hook.timeout = Number(timeoutMinutes) * 60;
  const rest: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(settings)) {
    const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
    if (value === "" || value === implied[name]) continue;
    if (field) hook[field] = typeof value === "string" ? templateFor(value, owner, leave) : value;
    else rest[name] = value;
  }
  leaveFields(rest, owner, leave);

  const parsed = hookSchema.safeParse(hook);
  if (!parsed.success) leave(`${owner}: ${describeIssues(parsed.error).join("; ")}`);
  return parsed.data;
}

export function templateFor(template: string, owner: string, leave: Leave): string {
  for (const [name] of template.matchAll(/\bKANGENTIC_\w+/g)) leave(`${owner}: the variable ${name} is not set here`);
  return template.replace(placeholder, (written: string, name: string) => {
    if (name === "task_xml") return "{{title}}{{description}}";
    if (!variables.has(name)) leave(`${owner}: ${written} is not filled in`);
    return written;
  });
}
