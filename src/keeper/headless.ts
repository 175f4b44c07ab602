import type { Reader } from "../agents/adapter";
import { oneLine } from "../agents/text";
import { Judge } from "../guards/judge";
import { runProcess } from "../hooks/process/run";
import { limits } from "../model/limits";
import { messageOf } from "../model/refusal";
import { splitLines } from "./lines";
import type { RunResult, Spec } from "./protocol";
import { type Services, Stage } from "./stage";

type Show = (text: string) => void;

/** Runs an agent to its answer, with no terminal and under the same guards as a session. */
export async function runHeadless(spec: Spec, services: Services, signal: AbortSignal, show: Show): Promise<RunResult> {
  for (const caveat of spec.caveats) show(`${caveat}\n`);
  const stage = new Stage(spec, services);
  // The CLI may wait for its http hook for as long as the hook is allowed to take.
  stage.proof.once("httpFailed", () => stage.abort());
  const result = await runOn(stage, AbortSignal.any([signal, stage.signal]), show);
  if (!stage.proof.hasHttpFailed || signal.aborted) return result;
  // Its prompt was refused, so it has done nothing yet.
  show(`The hooks of ${spec.name} do not reach Jidoka over HTTP, so it starts again with the relay.\n`);
  return runOn(new Stage(spec, services), signal, show);
}

async function runOn(stage: Stage, signal: AbortSignal, show: Show): Promise<RunResult> {
  const { spec, adapter, proof } = stage;
  let failure: string | undefined;
  const judge = new Judge(spec, {
    headless: true,
    ask: async () => ({ allow: false, reason: "Nobody can allow it during a run without a terminal." }),
    fail: (reason) => {
      failure = reason;
    },
    log: stage.services.log,
  });
  let started: Reader | undefined;
  const withGuarding = (result: RunResult): RunResult =>
    (adapter.abilities.toolVeto && proof.isHeard && !proof.hadGap) || spec.mode === "plan"
      ? result
      : { ...result, unguarded: true };
  try {
    const command = await stage.set(adapter.headless, (event, call) => judge.decide(event, call));
    if (!command.sendPrompt && !stage.promptFitsCommandLine) {
      throw new Error(`The prompt is too long for the command line of ${spec.name}. Shorten the task's text.`);
    }
    const reader = command.reader ?? wholeOutput();
    started = reader;
    const read = splitLines((line) => {
      const shown = reader.line(line);
      if (shown !== undefined) show(`${shown}\n`);
    });
    let errors = "";
    const code = await runProcess(spec.program.file, command.args, {
      cwd: spec.cwd,
      env: command.env,
      input: command.sendPrompt ? stage.prompt : undefined,
      signal,
      onOutput(text, stream) {
        if (stream === "stdout") return read(text);
        errors = (errors + text).slice(-8000);
        show(text);
      },
    });
    read("\n");
    if (failure) throw new Error(failure);
    const result = resultOf(stage, reader, code, errors);
    if (adapter.abilities.toolVeto && !proof.hasHeardEnd) proof.sawSilence();
    if (proof.hadGap) show(`${spec.name} ran without Jidoka's hooks, so guards were not enforced.\n`);
    return withGuarding(result);
  } catch (error) {
    if (!started) throw error;
    return withGuarding({ text: "", usage: started.usage?.(), failure: messageOf(error) });
  } finally {
    await stage.strike();
  }
}

function resultOf({ spec, adapter }: Stage, reader: Reader, code: number, errors: string): RunResult {
  let said: string;
  try {
    const result = reader.result();
    if (code === 0) return result;
    said = result.text.slice(-300);
  } catch (error) {
    said = messageOf(error);
  }
  const cause = adapter.explain?.(`${said}\n${errors}`) ?? oneLine(`${said}\n${errors.slice(-1000)}`, 600);
  throw new Error(`${spec.name} ${code === 0 ? "failed" : `exited with ${code}`}${cause ? `: ${cause}` : "."}`);
}

function wholeOutput(): Reader {
  let text = "";
  return {
    line(line) {
      if (text.length < limits.textLength) text += `${line}\n`;
      return line;
    },
    result: () => ({ text: text.trim() }),
  };
}
