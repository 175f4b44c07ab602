import * as z from "zod";

const common = {
  name: z.string().optional().describe("What the card calls this hook."),
  timeout: z.number().positive().optional().describe("The time limit, in seconds."),
  when: z.enum(["always", "no-session"]).optional().describe("`no-session`: only on arrivals with no running agent."),
  executeOnce: z.boolean().optional().describe("Runs until it has succeeded once for this task in this column."),
  transparent: z.boolean().optional().describe("Runs even when the task is in an error state, and never changes it."),
  removable: z.boolean().optional().describe("False locks the hook in the workflow editor."),
};

const agentFields = {
  agent: z.string().optional().describe("A built-in agent or a profile. Unset is the task's."),
  model: z.string().optional().describe("The model to ask the agent for."),
  agentDefinition: z.string().optional().describe("The name of an agent in `.claude/agents`."),
};

/** `editPresentation` is the editor's own word for a text that may have several lines. */
function lines(description: string): z.ZodString {
  return z.string().min(1, "must not be empty").meta({ description, editPresentation: "multilineText" });
}

function hookType<Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  description: string,
  fields: Fields,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Fields & typeof common, z.core.$strict> {
  return z.strictObject({ type: z.literal(type).describe(description), ...fields, ...common }).describe(description);
}

export const soundSchema = z.enum(["ding", "bell", "chime", "success", "notification"]);
export type Sound = z.infer<typeof soundSchema>;

export const hookSchema = z.discriminatedUnion("type", [
  hookType("script", "Runs a script in the task's worktree.", {
    command: lines("The script. `{{title}}` and the other variables arrive as their exact text."),
  }),
  hookType("agent", "Runs a separate agent with no terminal, and waits for its answer.", {
    prompt: lines("What to ask. A review needs none.").optional(),
    autoApprove: z.boolean().optional().describe("Lets the agent use every tool without asking."),
    review: z.boolean().optional().describe("Reviews the task's change read-only, and fails unless it approves."),
    ...agentFields,
  }).refine(({ prompt, review }) => prompt !== undefined || review, {
    path: ["prompt"],
    message: "is needed unless `review` is on",
  }),
  hookType("spawn-agent", "Starts or resumes the task's session, through the queue.", {
    prompt: lines("The first prompt. Unset is `jidoka.agent.prompt`.").optional(),
    ...agentFields,
  }),
  hookType("execute-ai", "Gives the agent its queued messages, or else the task, and waits until it is done.", {
    ...agentFields,
  }),
  hookType("send-command", "Sends text to the task's session.", {
    command: lines("The text to send. `/name` is a slash command."),
  }),
  hookType("kill-session", "Suspends the task's session. It can be resumed.", {}),
  hookType("create-worktree", "Creates the task's branch and worktree.", {}),
  hookType("cleanup-worktree", "Removes the task's worktree, after saving work that has not landed.", {
    deleteBranch: z.boolean().optional().describe("Deletes the task's branch too."),
  }),
  hookType("create-pr", "Pushes the task's branch and opens a pull request through `gh` or `glab`.", {
    title: z.string().min(1).optional().describe("Its title. Unset is the task's."),
    body: lines("Its description. Unset is the task's.").optional(),
    draft: z.boolean().optional().describe("Opens it as a draft."),
  }),
  hookType("webhook", "Calls a web address, by default with JSON that Slack accepts.", {
    url: z.string().min(1, "must not be empty").describe("The address. `${env:NAME}` keeps a secret out of settings."),
    method: z
      .preprocess(
        (method) => (typeof method === "string" ? method.toUpperCase() : method),
        z.enum(["POST", "PUT", "PATCH", "GET", "DELETE"]),
      )
      .optional()
      .describe("Unset is POST."),
    headers: z.record(z.string(), z.string()).optional().describe("Headers to send. Values may hold `${env:NAME}`."),
    body: z
      .union([z.string(), z.record(z.string(), z.unknown())])
      .optional()
      .meta({ description: "A template that replaces the default JSON.", editPresentation: "multilineText" }),
  }),
  hookType("refine-prompt", "Has an agent rewrite a short description as requirements and success criteria.", {
    ...agentFields,
  }),
  hookType("play-sound", "Plays a sound.", { sound: soundSchema.optional().describe("Unset is `ding`.") }),
  hookType("move-task", "Moves the card on. Transparent unless you say otherwise.", {
    target: z.string().min(1).optional().describe("A column's id or name. Unset is `next`, the column to the right."),
  }),
  hookType("land", "Brings the task's branch into its base branch.", {}),
]);
export type Hook = z.infer<typeof hookSchema>;
export type HookType = Hook["type"];
export type HookOf<Type extends HookType> = Extract<Hook, { type: Type }>;

/** A hook written in place, or the name of one in `jidoka.hooks`. */
export const hookRefSchema = z.union([z.string(), hookSchema]);
export type HookRef = z.infer<typeof hookRefSchema>;

export function isTransparent(hook: Hook): boolean {
  return hook.transparent ?? hook.type === "move-task";
}

export function hookLabel(hook: Hook): string {
  if (hook.name) return hook.name;
  if (hook.type !== "script") return hook.type;
  const [first = "", ...rest] = hook.command
    .replace(/^\s*#!.*\n/, "")
    .trim()
    .split(/\r?\n/);
  return first.length > 60 || rest.length > 0 ? `${first.slice(0, 60)}…` : first;
}

/** Whether it takes the work to its base or to a pull request. */
export function delivers({ type }: Hook): boolean {
  return type === "land" || type === "create-pr";
}
