import { mkdir, mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import type { Adapter, Command, Invocation } from "../agents/adapter";
import { witnessEvent } from "../agents/common/hooks";
import { custom } from "../agents/custom";
import type { AgentEvent, Verdict } from "../agents/event";
import { findAdapter } from "../agents/registry";
import { asText } from "../agents/text";
import { combine } from "../guards/verdict";
import { actsAfterTools } from "../model/guards";
import type { Signal } from "../model/signal";
import { removeTree } from "../store/remove-tree";
import type { Endpoint, HookCall } from "./endpoint";
import { HookProof } from "./hook-proof";
import type { Spec } from "./protocol";
import { relayCommand, writeRelay } from "./relay";
import { endStrays, markOf } from "./strays";

/** What the keeper lends to each of its processes. */
export interface Services {
  id: string;
  scratch: string;
  /** Where the relay is kept. */
  relayFolder: string;
  /** The agents, each with its folder, whose hooks have failed to arrive over HTTP. */
  withoutHttp: Set<string>;
  endpoint: Endpoint;
  log(line: string): void;
}

export const httpFailure = "The agent's hooks no longer reach Jidoka over HTTP. A restart sends them another way.";

type OnEvent = (event: AgentEvent, call: HookCall) => Promise<Verdict>;

/** What surrounds one agent process, with a terminal or without: its hooks' address, its files and its clean-up. */
export class Stage {
  readonly adapter: Adapter;
  readonly prompt: string | undefined;
  /** The hook calls that have not been answered yet. */
  readonly calls = new Set<Promise<unknown>>();
  readonly proof = new HookProof();
  /** The id that the adapter has given the conversation, where the CLI reports none. */
  conversation: string | undefined;
  /** Known once it runs in a terminal. */
  pid = 0;
  private context: string | undefined;
  private readonly over = new AbortController();
  private readonly cleanUps: (() => unknown)[] = [];

  constructor(
    readonly spec: Spec,
    readonly services: Services,
  ) {
    this.adapter = findAdapter(spec.adapter) ?? custom;
    this.prompt = spec.prompt === undefined ? undefined : asText(spec.prompt);
    this.proof.once("httpFailed", () => services.withoutHttp.add(this.place));
  }

  /** Whether any hook has called. A person can decline a CLI's hooks, and a policy can forbid them. */
  get isHeard(): boolean {
    return this.proof.isHeard;
  }

  private get place(): string {
    return `${this.spec.name} in ${this.spec.cwd}`;
  }

  /** Aborts when the process has ended, or is being stopped. */
  get signal(): AbortSignal {
    return this.over.signal;
  }

  abort(): void {
    this.over.abort();
  }

  get promptFitsCommandLine(): boolean {
    return Buffer.byteLength(this.prompt ?? "") <= this.spec.program.longestPrompt;
  }

  /** What the board is told about the process. It is told again if its hooks turn out to be off. */
  launched(missesHooks = false): Signal {
    const { turnEnd, toolVeto } = this.adapter.abilities;
    const isDeaf = missesHooks || this.proof.hasGap;
    const caveats = [...this.spec.caveats, ...(isDeaf ? ["Guards are not enforced: the agent's hooks are off."] : [])];
    const { pid, spec } = this;
    return { type: "launched", pid, estimated: !turnEnd, unguarded: isDeaf || !toolVeto, caveats, rules: spec.digest };
  }

  /** Resolves with the adapter's command, made whole: the program's own arguments and all of the environment. */
  async set<Built extends Command>(
    build: (invocation: Invocation) => Built | Promise<Built>,
    onEvent: OnEvent,
  ): Promise<Built & { env: Record<string, string> }> {
    const { spec, services } = this;
    // The system sweeps the temporary folder, and a keeper may be weeks old.
    await mkdir(services.scratch, { recursive: true, mode: 0o700 });
    const relay = writeRelay(services.relayFolder);
    const scratch = await mkdtemp(join(services.scratch, "agent-"));
    const { url, close } = services.endpoint.open((call) => this.track(this.answer(call, onEvent)));
    this.cleanUps.push(close, () => removeTree(scratch));

    const env = {
      ...spec.env,
      ...markOf(services.id, spec.process),
      JIDOKA_HOOK: relay,
      JIDOKA_HOOK_URL: url,
    };
    const hooks = {
      url,
      command: (name: string) => relayCommand(relay, name),
      hasHttpFailed: services.withoutHttp.has(this.place),
      followsFileTools: actsAfterTools(spec.rules),
    };
    const command = await build({ ...spec, prompt: this.prompt, env, hooks, scratch });
    this.conversation = command.conversation;
    this.context = command.context;
    this.cleanUps.unshift(() => command.cleanUp?.());
    return { ...command, args: [...spec.program.args, ...command.args], env: { ...env, ...command.env } };
  }

  /** Ends all that the process has left behind, once its last hooks have run. */
  async strike(): Promise<void> {
    const { id, log } = this.services;
    this.abort();
    const steps = [() => endStrays(id, this.spec.process), () => Promise.allSettled(this.calls), ...this.cleanUps];
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        log(`Could not clean up after ${this.spec.name}: ${error}`);
      }
    }
  }

  private async answer(call: HookCall, onEvent: OnEvent): Promise<unknown> {
    const { hooks } = this.adapter;
    this.proof.sawCall();
    if (call.name === witnessEvent) {
      const verdict: Verdict = (await this.proof.witness()) ? {} : { decision: "deny", reason: httpFailure };
      return hooks?.reply(verdict, { hook_event_name: "UserPromptSubmit" }, call.payload);
    }
    const event = await hooks?.read(call.name, call.payload);
    if (!event) return undefined;
    this.proof.sawEvent(event);
    const verdict = await onEvent(event, call);
    const isStart = event.hook_event_name === "SessionStart";
    return hooks?.reply(isStart ? combine([{ context: this.context }, verdict]) : verdict, event, call.payload);
  }

  track(call: Promise<unknown>): Promise<unknown> {
    this.calls.add(call);
    return call.finally(() => this.calls.delete(call));
  }
}
