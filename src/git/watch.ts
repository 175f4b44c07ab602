import { existsSync, type FSWatcher, watch } from "node:fs";
import { join } from "node:path";
import { resolve } from "./git";
import type { Repository } from "./repository";

/** Calls `onMove` whenever git makes, moves or deletes the ref, until `signal` aborts. */
export async function watchRef(
  { checkout, common }: Repository,
  ref: string,
  signal: AbortSignal,
  onMove: () => void,
): Promise<void> {
  // These files hold all refs, so they also change for other reasons, such as every commit of an agent.
  const isReftable = existsSync(join(common, "reftable", "tables.list"));
  let known = Promise.resolve(await resolve(checkout, ref));
  const compare = (): void => {
    known = known.then(async (before) => {
      const tip = await resolve(checkout, ref).catch(() => before);
      if (tip !== before) onMove();
      return tip;
    });
  };
  for (const file of isReftable ? ["reftable/tables.list"] : [ref, "packed-refs"]) {
    watchFile(common, file, signal, compare);
  }
}

/**
 * Git replaces a file rather than writing to it, and makes and removes the folders of refs as it needs them. So each
 * folder on the way to `path` is watched for the next name.
 */
export function watchFile(folder: string, path: string, signal: AbortSignal, listener: () => void): void {
  const [name = "", ...rest] = path.split("/");
  let inner: AbortController | undefined;
  const watchInside = (): void => {
    if (rest.length === 0) return;
    inner?.abort();
    inner = new AbortController();
    watchFile(join(folder, name), rest.join("/"), AbortSignal.any([signal, inner.signal]), listener);
  };
  let watcher: FSWatcher;
  try {
    // With a signal of its own, since Node warns of a leak when one has more than ten listeners.
    watcher = watch(folder, { signal: AbortSignal.any([signal]), persistent: false });
  } catch {
    // The folder is not there, and the watcher of its parent will hear when it is.
    return;
  }
  watcher.on("error", () => {});
  watcher.on("change", (_event, changed) => {
    if (changed !== name) return;
    watchInside();
    listener();
  });
  watchInside();
}
