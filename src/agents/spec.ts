import { existsSync } from "node:fs";
import type { Spec } from "../keeper/protocol";
import { rulesDigest, rulesOf } from "../model/rules";
import type { AgentRun, Launch } from "../runtime/ports";
import type { Adapter, Definition } from "./adapter";
import { caveatsOf } from "./caveats";
import { claude } from "./claude";
import { planning } from "./common/instructions";
import { custom } from "./custom";
import { readDefinition } from "./definitions";
import { agentEnvironment, mergeEnvironments, withoutEditor } from "./environment";
import { programAt } from "./executable";
import { agentNamed, executableOf } from "./profiles";

export interface Workspace {
  folder: string;
  /** The environment that agents inherit. */
  env: NodeJS.ProcessEnv;
}

type Run = AgentRun & Pick<Launch, "process" | "prompt" | "conversation" | "mcp"> & { headless?: boolean };

/** Looks up all that the keeper needs for a run. Rejects with a sentence for the card. */
export async function specOf(run: Run, { folder, env: inherited }: Workspace): Promise<Spec> {
  const { choice, settings, task, cwd } = run;
  const agent = agentNamed(choice.agent, settings.agent.profiles);
  const { adapter, profile } = agent;
  if (!existsSync(cwd)) throw new Error(`The agent's folder ${cwd} does not exist.`);

  const env = mergeEnvironments(withoutEditor(inherited), run.env, profile.env);
  const executable = await executableOf(agent, { folder, env, headless: run.headless });
  const definition = choice.definition ? await readDefinition(folder, choice.definition) : undefined;
  const rules = rulesOf(settings, agent.key);
  if (definition?.hooks) rules.layers.push({ source: `agent ${definition.name}`, agentHooks: definition.hooks });

  const spec = {
    process: run.process,
    adapter: adapter.id,
    name: agent.name,
    program: await programAt(executable, env),
    args: profile.args ?? [],
    env: agentEnvironment(env, executable),
    cwd,
    checkout: folder,
    task: task && {
      identifier: task.identifier,
      uuid: task.uuid,
      branch: task.worktree?.branch,
      base: task.worktree?.base,
    },
    column: run.column?.id,
    mode: choice.mode,
    // A definition names one of Claude's models, which would mean nothing to another CLI.
    model: choice.model || (adapter === claude && definition?.model) || profile.model,
    effort: choice.effort,
    definition,
    prompt: promptFor(adapter, run, definition),
    conversation: run.conversation,
    readable: run.readable,
    mcp: run.mcp,
    rules,
    allow: settings.agent.allow,
    digest: rulesDigest(settings, choice.agent),
    detachedMinutes: settings.agent.detachedMinutes,
  };
  return { ...spec, caveats: caveatsOf(adapter.abilities, spec) };
}

/** A CLI that takes no system prompt is told its instructions in its first prompt. */
function promptFor(adapter: Adapter, { prompt, choice, headless }: Run, definition?: Definition): string | undefined {
  if (!prompt || adapter.abilities.systemPrompt) return prompt;
  // A profile's own program may be no model at all.
  const isPlanning = choice.mode === "plan" && !headless && adapter !== custom;
  return [definition?.prompt, prompt, isPlanning && planning].filter(Boolean).join("\n\n");
}
