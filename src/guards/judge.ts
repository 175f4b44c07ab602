import type { AgentEvent, Verdict } from "../agents/event";
import { describeCall, subjectOf } from "../agents/tools";
import type { Spec } from "../keeper/protocol";
import type { PermissionMode } from "../model/agent";
import { messageOf } from "../model/refusal";
import type { Answer } from "../model/signal";
import { rulesAllowing, rulesToOffer } from "./allow";
import { Backtracking } from "./backtracking";
import { branchProtection } from "./builtin/branch-protection";
import { definitionTools } from "./builtin/definition-tools";
import { destructiveCommands } from "./builtin/destructive-commands";
import { formatAndLint } from "./builtin/format-and-lint";
import { markdownTidy } from "./builtin/markdown-tidy";
import { protectedFiles } from "./builtin/protected-files";
import { readOnly } from "./builtin/read-only";
import { sessionStatus } from "./builtin/session-status";
import { stayInWorktree } from "./builtin/stay-in-worktree";
import { Call } from "./call";
import { type Check, deny, type Scene } from "./guard";
import { Hearing } from "./hearing";
import { agentHooks } from "./hooks/agent-hooks";
import { Footprint } from "./loss/footprint";
import { Records } from "./records";
import { headAndTail } from "./run";
import { StopCount } from "./stop-count";
import { onStop, roundsOf } from "./validation/on-stop";
import { onWrite } from "./validation/on-write";
import { combine, decisionOf } from "./verdict";

const beforeTool = [readOnly, definitionTools, protectedFiles, stayInWorktree, branchProtection, destructiveCommands];
const afterTool = [markdownTidy, formatAndLint];

export interface Surroundings {
  /** A headless run is one step of a task, so the task's `onStop` is not its to meet. */
  headless: boolean;
  /** Resolves with nothing if `signal` aborts first. */
  ask(question: { summary: string; detail?: string }, signal: AbortSignal): Promise<Answer | undefined>;
  /** Puts the task in an error state. */
  fail(reason: string): void;
  log(line: string): void;
}

export type Judged = Pick<
  Spec,
  "rules" | "definition" | "cwd" | "checkout" | "env" | "task" | "mode" | "column" | "allow"
>;

/** What `jidoka.agent.allow` makes of a CLI's request for permission, with the rules of the moment. */
export interface Allowance {
  /** Whether the rules cover the call. If they do, that is written down. */
  grant(): boolean;
  /** The rules that Always Allow would add. */
  offer(): string[] | undefined;
}

/** Decides each event of one agent process, by the agent hooks, guards and validation that it started with. */
export class Judge {
  mode: PermissionMode;
  column: string | undefined;
  /** Unlike the guards, these rules follow the settings while the process runs. */
  allowed: readonly string[];
  private readonly records: Records;
  private readonly stops: StopCount;
  private readonly footprint = new Footprint();
  /** Where the latest tool call began. By its end, a `cd` in it has already moved the event's `cwd`. */
  private callCwd: string | undefined;

  constructor(
    private readonly spec: Judged,
    private readonly around: Surroundings,
  ) {
    this.mode = spec.mode;
    this.column = spec.column;
    this.allowed = spec.allow;
    this.records = new Records(spec, around.log);
    this.stops = new StopCount(around.fail);
  }

  async decide(event: AgentEvent, { signal, envFile }: { signal: AbortSignal; envFile?: string }): Promise<Verdict> {
    const start = Date.now();
    const hearing = new Hearing();
    // A CLI that is leaving does not wait for long, and its last hooks should still finish.
    const until = event.hook_event_name === "SessionEnd" ? new AbortController().signal : signal;
    const verdict = await this.hear(hearing, this.scene(event, until), envFile).catch((error) => {
      // An error in place of a reply would let the call through.
      if (event.hook_event_name !== "PreToolUse") throw error;
      return deny(`This call could not be checked, which counts as a refusal: ${messageOf(error)}`);
    });
    this.records.add(event, verdict, hearing.checks, start);
    return verdict;
  }

  /** Writes down what the person answered to the CLI's own request for permission. */
  recordAnswer(event: AgentEvent, answer: Answer): void {
    const verdict: Verdict = answer.allow ? { decision: "allow" } : deny(answer.reason);
    this.recordDecision(event, verdict, { name: "You", source: "card" });
  }

  /** The guards have seen the call already, before the CLI came to ask. */
  allowance(event: AgentEvent, signal: AbortSignal): Allowance {
    const scene = this.scene(event, signal);
    /** A rule that cannot be tested allows nothing, so the person is asked. */
    const unlessStuck = <Found>(find: () => Found): Found | undefined => {
      try {
        return find();
      } catch (error) {
        if (!(error instanceof Backtracking)) throw error;
        this.around.log(`jidoka.agent.allow: ${error.message}`);
        return undefined;
      }
    };
    return {
      grant: () => {
        const rule = unlessStuck(() => this.rule(scene));
        if (rule) this.recordDecision(event, { decision: "allow" }, rule);
        return rule !== undefined;
      },
      offer: () => unlessStuck(() => rulesToOffer(this.allowed, scene)),
    };
  }

  private recordDecision(event: AgentEvent, verdict: Verdict, by: Pick<Check, "name"> & { source: string }): void {
    const check = { name: by.name, source: by.source, decision: verdict.decision ?? "pass", durationMs: 0 } as const;
    this.records.add(event, verdict, [check], Date.now());
  }

  private rule(scene: Scene): (Check & { source: string }) | undefined {
    const name = rulesAllowing(this.allowed, scene)?.join(", ");
    return name ? { name, source: "jidoka.agent.allow", run: () => ({ decision: "allow" }) } : undefined;
  }

  private async hear(hearing: Hearing, scene: Scene, envFile: string | undefined): Promise<Verdict> {
    const hooks = (on = scene): Promise<Verdict> => hearing.together(agentHooks(on, envFile), on);
    const { event, signal } = scene;
    switch (event.hook_event_name) {
      case "PreToolUse": {
        // The guards come second, so that they see the input as the hooks have changed it.
        const said = await hooks();
        const final = said.updatedInput ? this.scene({ ...event, tool_input: said.updatedInput }, signal) : scene;
        const verdict = combine([said, await hearing.together(beforeTool, final)]);
        const rule = decisionOf(verdict) === "pass" && this.rule(final);
        if (rule) return combine([verdict, await hearing.inTurn([rule], final)]);
        if (verdict.decision !== "ask") return verdict;
        const answer = await hearing.inTurn([this.person(verdict, hearing.summary)], final);
        return combine([{ ...verdict, decision: undefined }, answer]);
      }
      case "PostToolUse": {
        const tidied = await hearing.inTurn(afterTool, scene);
        return combine([tidied, await hearing.inTurn(onWrite(scene), scene), await hooks()]);
      }
      case "SessionStart":
        return combine(await Promise.all([hearing.together([sessionStatus], scene), hooks()]));
      case "Stop": {
        const checks = scene.isReadOnly || this.around.headless ? [] : onStop(scene);
        const found = await hearing.inTurn(checks, scene);
        if (signal.aborted) return {};
        const stop = { stop_hook_active: this.stops.isContinuing, ...event };
        const validated = checks.length > 0 ? this.stops.afterValidation(found, roundsOf(scene)) : {};
        if (validated.halt) return validated;
        return this.stops.afterAll(combine([validated, await hooks({ ...scene, event: stop })]));
      }
      case "Interrupt":
      case "StopFailure":
        this.stops.reset();
        return {};
      default:
        return hooks();
    }
  }

  private person({ reason = "An agent hook asks whether this may run." }: Verdict, summary?: string): Check {
    return {
      name: "You",
      source: "card",
      run: async ({ event, guards, signal }) => {
        const limit = AbortSignal.timeout(Math.ceil(guards.answerTimeout * 1000));
        const subject = subjectOf(event) ?? JSON.stringify(event.tool_input ?? {});
        const detail = `${headAndTail(reason, 2000)}\n\n${headAndTail(subject, 2000)}`;
        const answer = await this.around.ask(
          { summary: summary ?? describeCall(event), detail },
          AbortSignal.any([signal, limit]),
        );
        if (answer?.allow) return { decision: "allow", reason: "Allowed on the card." };
        const silence = limit.aborted ? `Nobody allowed it within ${guards.answerTimeout} s.` : "It was not allowed.";
        const refusal = deny(`${reason} ${answer?.reason ?? silence}`);
        return answer && !this.around.headless ? refusal : { ...refusal, by: { name: "No answer" } };
      },
    };
  }

  private scene(event: AgentEvent, signal: AbortSignal): Scene {
    const { rules, definition, cwd, checkout, env, task } = this.spec;
    if (event.hook_event_name === "PreToolUse") this.callCwd = event.cwd;
    const layers = rules.layers.filter(({ column }) => column === undefined || column === this.column);
    // The person can change the mode in the terminal.
    const isReadOnly = ((this.around.headless ? undefined : event.permission_mode) ?? this.mode) === "plan";
    // Calls may wait for permission side by side, each in a folder of its own.
    const callCwd = event.hook_event_name === "PermissionRequest" ? undefined : this.callCwd;
    const call = new Call(event, { cwd: callCwd ?? event.cwd ?? cwd, variables: env });
    const session = { definition, cwd, checkout, env, branches: task ?? {}, footprint: this.footprint };
    return { ...session, event, call, guards: rules.guards, layers, isReadOnly, signal };
  }
}
