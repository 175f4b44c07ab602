/** What the adapter answers to each of the plugin's calls. */
export interface PluginReply {
  decision?: string;
  reason?: string;
  halt?: string;
  args?: object;
  context?: string;
}

type Rule = string | Record<string, string>;

/** The little of OpenCode's plugin API that is used here. */
interface Host {
  directory: string;
  client: {
    session: { abort(request: object): Promise<unknown> };
    postSessionIdPermissionsPermissionId(request: object): Promise<unknown>;
  };
}

interface BusEvent {
  type: string;
  properties: {
    id?: string;
    sessionID: string;
    permission?: string;
    patterns?: string[];
    metadata?: object;
    tool?: { callID: string };
    error?: { name: string; data?: { message?: string } };
    info?: { id: string; parentID?: string };
    part?: { type: string };
  };
}

interface Options {
  /** Permissions for what the user's own configuration leaves open. */
  defaults: Record<string, Rule>;
  resumes?: string;
  /** The name of a model's variant. OpenCode passes over one that the model lacks. */
  effort?: string;
  record(step: object): void;
}

interface Prompt {
  message: { model: { variant?: string } };
  parts: { text?: string }[];
}

interface ToolCall {
  sessionID: string;
  callID: string;
  tool: string;
  args?: object;
}

/**
 * Posts OpenCode's events to the keeper, and applies the replies.
 * OpenCode runs this function's text, so it can use nothing else of this module.
 */
export function plugin({ client, directory }: Host, { defaults, resumes, effort, record }: Options): object {
  const subagents = new Set<string>();
  const allowedCalls = new Set<string | undefined>();
  /** A request for permission does not say where its command is to run. */
  const workdirs = new Map<string | undefined, unknown>();
  const started = new Map<string, string | undefined>();
  const turns = new Map<string, { context?: string; text?: string; error?: BusEvent["properties"]["error"] }>();

  async function post(name: string, id: string, payload: object = {}): Promise<PluginReply> {
    const who = subagents.has(id) ? { agent_id: id } : { session_id: id };
    const body = JSON.stringify({ ...payload, ...who, hook_event_name: name, cwd: directory });
    // Bun would give up after five minutes, and a question on the card may take longer.
    const request = { method: "POST", body, timeout: false };
    const response = await fetch(`${process.env.JIDOKA_HOOK_URL}/${name}`, request);
    if (!response.ok) throw new Error(`Jidoka could not check this: ${await response.text()}`);
    const reply = (await response.json()) as PluginReply;
    if (reply.halt !== undefined) void client.session.abort({ path: { id } });
    return reply;
  }

  function obey(reply: PluginReply): PluginReply {
    if (reply.decision === "deny" || reply.halt !== undefined) throw new Error(reply.reason ?? reply.halt);
    return reply;
  }

  async function endTurn(id: string): Promise<void> {
    const turn = turns.get(id);
    // OpenCode says more than once that it is idle.
    if (!turns.delete(id)) return;
    const { text, error } = turn ?? {};
    const failure = error?.name === "MessageAbortedError" ? "Interrupt" : "StopFailure";
    const name = subagents.has(id) ? "SubagentStop" : error ? failure : "Stop";
    await post(name, id, { last_assistant_message: error?.data?.message ?? text });
  }

  async function ask({ id, sessionID, permission, patterns, metadata, tool }: BusEvent["properties"]): Promise<void> {
    const input = { description: patterns?.join(", "), ...metadata, workdir: workdirs.get(tool?.callID) };
    const request = { tool_name: permission, tool_input: input };
    const isAllowed = allowedCalls.has(tool?.callID);
    const decision = isAllowed ? "allow" : (await post("PermissionRequest", sessionID, request)).decision;
    if (!decision) return;
    const body = { response: decision === "allow" ? "once" : "reject" };
    await client.postSessionIdPermissionsPermissionId({ path: { id: sessionID, permissionID: id }, body });
  }

  return {
    config(config: { permission?: Record<string, Rule> }): void {
      // The last rule that matches wins.
      const own = config.permission ?? {};
      config.permission = { ...defaults, ...own };
      if (typeof own.bash === "object" && typeof defaults.bash === "object") {
        config.permission.bash = { ...defaults.bash, ...own.bash };
      }
    },

    async event({ event: { type, properties } }: { event: BusEvent }): Promise<void> {
      const { sessionID, info, part, error } = properties;
      if (type === "session.created" && info?.parentID) subagents.add(info.id);
      if (type === "message.part.updated" && part?.type === "step-finish") record({ ...part, at: Date.now() });
      if (type === "session.error") Object.assign(turns.get(sessionID) ?? {}, { error });
      if (type === "session.idle") await endTurn(sessionID);
      if (type === "permission.asked") await ask(properties);
      if (type === "question.asked") {
        await post("PermissionRequest", sessionID, { tool_name: "question", tool_input: properties });
      }
    },

    async "chat.message"({ sessionID: id }: ToolCall, { message, parts }: Prompt): Promise<void> {
      if (subagents.has(id)) return void turns.set(id, {});
      // Only `opencode run` has a flag for it.
      if (effort) message.model.variant = effort;
      if (!started.has(id)) {
        const source = resumes === id ? "resume" : "startup";
        started.set(id, (await post("SessionStart", id, { source })).context);
      }
      const prompt = parts.flatMap(({ text }) => text ?? []).join("\n");
      turns.set(id, { context: obey(await post("UserPromptSubmit", id, { prompt })).context });
    },

    "experimental.chat.system.transform"({ sessionID: id }: ToolCall, { system }: { system: string[] }): void {
      system.push(...[started.get(id), turns.get(id)?.context].flatMap((context) => context ?? []));
    },

    "experimental.text.complete"({ sessionID }: ToolCall, { text }: { text: string }): void {
      Object.assign(turns.get(sessionID) ?? {}, { text, error: undefined });
    },

    async "experimental.session.compacting"({ sessionID }: ToolCall): Promise<void> {
      await post("PreCompact", sessionID, { trigger: turns.has(sessionID) ? "auto" : "manual" });
    },

    async "tool.execute.before"({ sessionID, callID, tool }: ToolCall, { args }: { args: object }): Promise<void> {
      const reply = obey(await post("PreToolUse", sessionID, { tool_name: tool, tool_input: args }));
      if (reply.decision === "allow") allowedCalls.add(callID);
      Object.assign(args, reply.args);
      if ("workdir" in args) workdirs.set(callID, args.workdir);
    },

    async "tool.execute.after"({ sessionID, tool, args }: ToolCall, result: { output?: string }): Promise<void> {
      const call = { tool_name: tool, tool_input: args, tool_response: result.output };
      const { context } = await post("PostToolUse", sessionID, call);
      if (context) result.output = `${result.output ?? ""}\n\n${context}`;
    },
  };
}
