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

function command({ args, prompt, model = "" }: Invocation): Command {
  const takesPrompt = args.some((arg) => [...arg.matchAll(placeholder)].some(([, name]) => name === "prompt"));
  const filled = args.map((arg) => {
    const text = expand(arg, { prompt: prompt ?? "", model });
    return text !== arg && text === prompt ? asOperand(text) : text;
  });
  return { args: filled, sendPrompt: !takesPrompt };
}
