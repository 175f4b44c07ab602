import { expand, placeholder } from "../model/template";
import type { Adapter, Command, Invocation } from "./adapter";
import { asOperand } from "./common/operand";

/** Any CLI that a profile describes. It gives no signals, so all that is known of it comes from its output. */
export const custom: Adapter = {
  id: "custom",
  name: "The agent",
  programs: [],
  abilities: {
    interactive: true,
    headless: true,
    modes: [],
    model: false,
    effort: false,
    systemPrompt: false,
    resume: false,
    followUp: false,
    turnEnd: false,
    stopVeto: false,
    waiting: false,
    planExit: false,
    toolVeto: false,
    mcp: false,
    usage: false,
  },
  interactive: command,
  headless: command,
  // Many CLIs take keys that arrive together for a paste, and an Enter among them for a line break.
  enterDelay: 200,
};

const interpreter = /(^|[\\/])(sh|bash|dash|zsh|node|python3?)(\.exe)?$/i;

function command({ program, args, prompt, model = "" }: Invocation): Command {
  // A script that is written out in the profile has no subcommands, and may compare the prompt with something.
  const isScript = interpreter.test(program.file) && /^-[ce]$/.test(args[0] ?? "");
  const takesPrompt = args.some((arg) => [...arg.matchAll(placeholder)].some(([, name]) => name === "prompt"));
  const filled = args.map((arg) => {
    const text = expand(arg, { prompt: prompt ?? "", model });
    return !isScript && text !== arg && text === prompt ? asOperand(text) : text;
  });
  return { args: filled, sendPrompt: !takesPrompt };
}
