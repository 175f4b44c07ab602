import * as z from "zod";
import type { Effort, PermissionMode, Usage } from "../model/agent";
import { agentHooksSchema } from "../model/agent-hooks";
import type { Message } from "../model/session";
import type { McpAccess } from "../runtime/ports";
import type { AgentEvent, Verdict } from "./event";
import type { Program } from "./executable";

/** What a CLI can do. The keeper makes up for what is missing, and the card says so. */
export interface Abilities {
  interactive: boolean;
  headless: boolean;
  /** With `plan` among them, the CLI can be kept from writing. */
  modes: readonly PermissionMode[];
  model: boolean;
  effort: boolean;
  /** It takes instructions apart from the prompt. Otherwise those of a definition go in front of the first prompt. */
  systemPrompt: boolean;
  resume: boolean;
  /** It reports each prompt that it takes (UserPromptSubmit), so a follow-up is known to have arrived. */
  followUp: boolean;
  /** It reports the end of a turn (Stop). Otherwise its state is estimated from its output. */
  turnEnd: boolean;
  /** A denied Stop makes it go on. Otherwise the keeper types the reason as a message. */
  stopVeto: boolean;
  /** It reports that it waits for a person (PermissionRequest or Notification). */
  waiting: boolean;
  /** It asks to leave plan mode (ExitPlanMode). Otherwise the end of a planning turn is the plan. */
  planExit: boolean;
  /** A denied PreToolUse stops the call, so guards hold. */
  toolVeto: boolean;
  mcp: boolean;
  usage: boolean;
}

/** An agent from `.claude/agents`. The keeper enforces its tools and runs its hooks; the adapter gives its prompt. */
export const definitionSchema = z.object({
  name: z.string(),
  prompt: z.string(),
  model: z.string().optional(),
  tools: z.array(z.string()).optional(),
  disallowedTools: z.array(z.string()).optional(),
  hooks: agentHooksSchema.optional(),
});
export type Definition = z.infer<typeof definitionSchema>;

/** How a CLI's hooks reach the keeper. Each call carries the CLI's own name for the event, and its payload as JSON. */
export interface HookAccess {
  /** POST to `<url>/<name>`; the response is the reply. It is also in the CLI's environment, as JIDOKA_HOOK_URL. */
  url: string;
  /** A shell command that posts its stdin and prints the reply. Its text is the same in every session. */
  command(name: string): string;
  /** Whether a guard, a check or an agent hook runs after a file has been read or edited. */
  followsFileTools: boolean;
  /** An earlier process of this agent could not reach `url`, so every hook must use `command`. */
  hasHttpFailed: boolean;
}

/** One start of a CLI. */
export interface Invocation {
  program: Program;
  cwd: string;
  /** The user's own checkout. */
  checkout: string;
  /** The environment that the CLI will have. */
  env: Readonly<Record<string, string>>;
  /** The profile's own arguments. */
  args: string[];
  mode: PermissionMode;
  model?: string;
  effort?: Effort;
  definition?: Definition;
  /** Never starts with `-`, `/` or `!`. In a terminal, one too long for a command line is left out here, and typed. */
  prompt?: string;
  conversation?: string;
  readable: string[];
  mcp?: McpAccess;
  hooks: HookAccess;
  /** A folder that only the user can open. It is removed when the process has ended. */
  scratch: string;
}

export interface Command {
  /** All of the arguments, the profile's among them. */
  args: string[];
  env?: Record<string, string>;
  /** The prompt is not in `args`. It is typed in a terminal, and is the standard input of a headless run. */
  sendPrompt?: boolean;
  /** Reports what was used since its previous call. It is called as the turn goes on, and at its end. */
  meter?(event: AgentEvent): Promise<Usage | undefined>;
  /** What the agent has said in the turn that has just ended, where the `screen` will not do. Throws why it failed. */
  answer?(screen: string): string | undefined;
  /** The id that resumes this conversation, for a CLI with no events to tell it. */
  conversation?: string;
  /** For the model to read with the reply to SessionStart. */
  context?: string;
  /** Runs once the process has ended. */
  cleanUp?(): Promise<void>;
}

/** Makes sense of a headless run's standard output. */
export interface Reader {
  /** What has been used so far, which counts even if the run then fails. */
  usage?(): Usage | undefined;
  /** Takes each line, and returns what the run's log should show for it. */
  line(line: string): string | undefined;
  /** Throws the cause if the output says that the run failed. */
  result(): { text: string; usage?: Usage };
}

/** The visible rows of a terminal. */
export interface ScreenText {
  lines: string[];
  /** The same rows with dim text, such as a placeholder, blanked out. */
  bright: string[];
  cursor: { row: number; column: number };
  title: string;
}

/**
 * `prompt` is an empty input box and `draft` one with text in it. Nothing is typed unless the view is `prompt`,
 * and a turn whose screen stands still at `prompt` or `draft` for five seconds is taken to be over.
 */
export type View = "prompt" | "draft" | "busy" | "dialog";

/** All that Jidoka knows about one agent CLI. The functions run in the keeper. */
export interface Adapter {
  id: string;
  name: string;
  aliases?: readonly string[];
  /** Names of its executable, the preferred one first. */
  programs: readonly string[];
  /** The same for headless runs, where those take another executable. */
  headlessPrograms?: readonly string[];
  /** How to install it, for the card of a person who has not. */
  install?: string;
  /** The version that the conformance suite runs. Without one, the adapter follows the CLI's documentation only. */
  testedWith?: string;
  abilities: Abilities;
  interactive(invocation: Invocation): Command | Promise<Command>;
  /** In `plan` mode the run must be unable to write. Without a `reader`, its whole output is its answer. */
  headless(invocation: Invocation): (Command & { reader?: Reader }) | Promise<Command & { reader?: Reader }>;
  hooks?: {
    /** It sends SessionStart as soon as it can take a prompt. Otherwise the screen tells when it is ready. */
    announcesStart: boolean;
    /** The user's own Stop hooks may keep it going, so after a Stop its turn is over only once it is not `busy`. */
    mayGoOn?: boolean;
    /** Returns nothing for a call that means nothing to the board. If this throws, the call gets an HTTP error. */
    read(name: string, payload: unknown): AgentEvent | undefined | Promise<AgentEvent | undefined>;
    /** The JSON that tells the CLI the verdict. */
    reply(verdict: Verdict, event: AgentEvent, payload: unknown): unknown;
  };
  /** Where this says nothing, a draft is told from the person's keys, and a dialog from a question on the cursor's row. */
  look?(screen: ScreenText): View | undefined;
  /** A sentence for the card about a dialog that waits, or about the last output before an exit with no work done. */
  explain?(output: string): string | undefined;
  /** Why a model call has failed, while the screen says that it will be tried again. */
  retrying?(screen: ScreenText): string | undefined;
  /** Why a turn that ended with no event has failed, if the screen says so. Otherwise it was interrupted. */
  failure?(screen: ScreenText): string | undefined;
  /** Matches its first screen, or the error of a turn, when nobody is signed in. The session is then ended. */
  signedOut?: RegExp;
  /** Matches what it prints as it exits, before it has begun, when the conversation that it is to resume is gone. */
  lostConversation?: RegExp;
  /** Asked before a resume, for a CLI that would go on without the conversation. In doubt the answer is yes. */
  hasConversation?(id: string, where: Pick<Invocation, "program" | "cwd" | "checkout" | "env">): Promise<boolean>;
  /** What to write before Enter, if not one paste. The text has no control characters but tabs and line breaks. */
  keys?(message: Pick<Message, "text" | "kind">): string[];
  /** The keys that empty the input box, for a CLI that puts a refused prompt back into it. */
  clearKeys?: string;
  /** How many milliseconds the CLI needs between showing a paste and taking Enter. */
  enterDelay?: number;
}
