import { type FSWatcher, watch } from "node:fs";
import { basename, dirname } from "node:path";
import { codeOf } from "./files";
import { boardFolder } from "./folder";

/** Stops the watching. */
export type Stop = () => void;

const pollMs = 400;
/** One change comes as several events, and `git clean` must be done before anything is put back. */
const settleMs = 200;

/** Calls `check` again and again, never two at a time. It is for what sends no event, such as another window's crash. */
export function poll(check: () => Promise<void>): Stop {
  let stopped = false;
  const timer = setTimeout(async () => {
    // What fails now, such as a read on a network drive, is tried again.
    await check().catch(() => {});
    if (!stopped) timer.refresh();
  }, pollMs).unref();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}

/** Calls `check` after each change to a file that is replaced as a whole. */
export function watchFile(path: string, check: () => void): Stop {
  try {
    const watcher = watch(dirname(path), { persistent: false }, (_event, name) => name === basename(path) && check());
    watcher.on("error", check);
    return () => watcher.close();
  } catch {
    return poll(async () => check());
  }
}

/** Calls `check` once at the start, and after each change to `.jidoka` or a file directly in it. */
export function watchBoardFolder(folder: string, check: () => Promise<void>): Stop {
  const inner = boardFolder(folder);
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;
  let stopPolling: Stop | undefined;

  function schedule(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      arm();
      check().catch(() => {});
    }, settleMs).unref();
  }

  /** A watcher stays with a folder that was removed, so they are made anew each time. */
  function arm(): void {
    const stale = watchers;
    watchers = [folder, inner].flatMap((path) => {
      const onEvent = (_event: string, name: string | null): void => {
        if (path === inner || !name || name === basename(inner)) schedule();
      };
      try {
        return watch(path, { persistent: false }, onEvent).on("error", schedule);
      } catch (error) {
        // The system has run out of watchers, or has none for this drive.
        if (codeOf(error) !== "ENOENT") stopPolling ??= poll(check);
        return [];
      }
    });
    for (const watcher of stale) watcher.close();
  }

  schedule();
  return () => {
    clearTimeout(timer);
    stopPolling?.();
    for (const watcher of watchers) watcher.close();
  };
}
