import { appEnded, startApp, stopApp } from "../engine/app";
import type { EffectOf } from "../engine/effects";
import { sentence } from "../engine/history";
import { variablesOf } from "../engine/prompts/variables";
import { appLogId, type appOperationSchemas, appProcess } from "../model/app";
import { findTask } from "../model/board";
import { messageOf, Refusal } from "../model/refusal";
import type { Core } from "./core";
import { environmentFor } from "./hooks";
import type { Handlers } from "./operations";
import { outputPath } from "./output";
import type { ProjectScript } from "./project/port";
import { ensurePorts } from "./project/task-ports";
import { directoryOf } from "./worktrees";

/** How long `runApp` waits for an address once the app has been started. The app goes on after that. */
const patienceSeconds = 120;

export function appOperations(core: Core): Handlers<keyof typeof appOperationSchemas> {
  return {
    runApp: async ({ task }, signal) => ({ url: await runApp(core, core.task(task).identifier, signal) }),
    stopApp: ({ task }) => stopAppAndWait(core, core.task(task).identifier),
  };
}

async function runApp(core: Core, task: string, parent?: AbortSignal): Promise<string> {
  core.requireControl("Running the app");
  return core.jobs.start({ id: `await app ${task}`, task, parent }, async (signal) => {
    if (!appProcess(core.task(task))) await scriptOf(core);
    await core.state.until(() => core.task(task).app?.state !== "stopping", signal);
    await core.state.command(startApp, { task });
    // The launch holds this lane, through a set-up of any length.
    await core.lanes.run(`app ${task}`, async () => {});

    const expiry = AbortSignal.timeout(patienceSeconds * 1000);
    const hasOutcome = (): boolean => core.task(task).app?.state !== "starting";
    await core.state.until(hasOutcome, AbortSignal.any([signal, expiry])).catch((error) => {
      if (!expiry.aborted) throw error;
      throw new Refusal(`The app of ${task} is running, but has not answered on any port in ${patienceSeconds} s.`);
    });

    const { app } = core.task(task);
    if (app?.state === "serving") return app.url;
    if (app?.state !== "ended") throw new Refusal(`The app of ${task} was stopped.`, "conflict");
    const log = await core.outputs.read(appLogId(core.task(task)));
    throw new Refusal(`The app of ${task} ${app.reason}${causeIn(log)}`);
  });
}

function causeIn(log: string): string {
  if (/EADDRINUSE|address already in use/i.test(log)) {
    return " Its port is in use. If it listens on $PORT, each card's app gets one of its own.";
  }
  const ending = log.trim().split("\n").slice(-8).join("\n").slice(-600);
  return ending && `\n${ending}`;
}

/** Resolves when the app, and all that it started, is gone. */
export async function stopAppAndWait(core: Core, task: string): Promise<void> {
  if (!core.task(task).app) return;
  await core.state.record(stopApp, { task });
  await core.jobs.start({ id: `await app's end ${task}` }, (signal) =>
    core.state.until((board) => findTask(board, task)?.app?.state !== "stopping", signal),
  );
}

export function launchApp(core: Core, { task, process }: EffectOf<"startApp">): Promise<void> {
  const launch = async (signal: AbortSignal): Promise<void> => {
    await core.connected;
    await core.outputs.remove(appLogId(core.task(task)));
    const { command, env } = await scriptOf(core);
    const cwd = await directoryOf(core, task, signal, "required");
    await ensurePorts(core, task, { check: true });
    signal.throwIfAborted();
    const now = core.task(task);
    await core.ports.agents.launchApp({
      process,
      command,
      cwd,
      env: { ...environmentFor(core, now, core.column(now.column)), ...env },
      variables: variablesOf(now, core.folder),
      shell: core.settings.scriptShell,
      log: outputPath(core.folder, appLogId(now)),
      detachedMinutes: core.settings.agent.detachedMinutes,
    });
  };
  return core.lanes.run(`app ${task}`, () =>
    core.jobs.start({ id: process, task }, (signal) =>
      launch(signal).catch((error) => {
        const reason = signal.aborted ? undefined : sentence(`could not start: ${messageOf(error)}`);
        return core.state.record(appEnded, { process, reason });
      }),
    ),
  );
}

export async function endApp(core: Core, { task, process }: EffectOf<"stopApp">): Promise<void> {
  try {
    await core.jobs.cancel(process);
    await core.connected;
    await core.lanes.run(`app ${task}`, () => core.ports.agents.stop(process));
  } finally {
    await core.state.record(appEnded, { process });
  }
}

async function scriptOf(core: Core): Promise<ProjectScript> {
  const script = await core.ports.project.script("run", core.settings);
  if (script) return script;
  throw new Refusal(
    'This project has no app yet. Run "Jidoka: Set Up Project", or set jidoka.worktree.runCommand.',
    "missing",
  );
}
