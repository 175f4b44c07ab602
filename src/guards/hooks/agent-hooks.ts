import { devNull } from "node:os";
import { inlineCommand } from "../../hooks/script/interpreter";
import { hookEvents } from "../../model/agent-hooks";
import { messageOf } from "../../model/refusal";
import { type Check, deny, type Finding, type Scene } from "../guard";
import { kindOf } from "../places";
import { runProgram } from "../run";
import { type MatchedHook, matchingHooks } from "./matching";
import { readOutput } from "./output";

const longestSeconds = 86_400;

/** The user's own hooks for an event. `envFile` is where the CLI takes variables for the rest of its session from. */
export function agentHooks(scene: Scene, envFile: string | undefined): Check[] {
  if (!hookEvents.some((name) => name === scene.event.hook_event_name)) return [];
  return matchingHooks(scene).map((hook) => ({
    name: [hook.command, ...(hook.args ?? [])].join(" "),
    source: hook.source,
    run() {
      if (hook.undecided) return undecided(hook, scene);
      const finding = run(hook, scene, envFile);
      return hook.async ? { output: "It runs in the background." } : finding;
    },
  }));
}

/** A hook that might have refused a tool call counts as having done so. After the call, there is nothing to refuse. */
function undecided({ source, undecided: cause }: MatchedHook, { event }: Scene): Finding {
  const message = `An agent hook (${source}) was not run: ${cause}`;
  return event.hook_event_name === "PreToolUse" ? deny(message) : { output: message, systemMessage: message };
}

async function run(hook: MatchedHook, scene: Scene, envFile = devNull): Promise<Finding> {
  const { event } = scene;
  try {
    const ran = await runProgram(commandOf(hook, scene), scene, {
      seconds: Math.min(hook.timeout ?? 60, longestSeconds),
      cwd: event.cwd && kindOf(event.cwd) === "folder" ? event.cwd : scene.cwd,
      env: event.hook_event_name === "SessionStart" ? { CLAUDE_ENV_FILE: envFile } : {},
      input: `${JSON.stringify(event)}\n`,
    });
    return readOutput(ran, event);
  } catch (error) {
    // Unlike a guard, a hook that cannot run blocks nothing.
    return { output: messageOf(error) };
  }
}

function commandOf({ command, args }: MatchedHook, { cwd }: Scene): string[] {
  if (args) return [command, ...args].map((word) => word.replaceAll("${CLAUDE_PROJECT_DIR}", () => cwd));
  return inlineCommand(command);
}
