import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import type { Scene } from "../guard";
import { isWithin, pathWithin, realPath } from "../places";

export function temporaryFolders({ env }: Scene): string[] {
  return [env.TMPDIR ?? tmpdir(), "/tmp", "/var/tmp", "/dev/shm"].flatMap((folder) => [folder, realPath(folder)]);
}

/** What lies in the temporary folder is the agent's own. A project or a home that lies in there is not. */
export function isTemporary(path: string, scene: Scene): boolean {
  const { cwd, checkout, env } = scene;
  return temporaryFolders(scene).some((folder) => {
    const [top] = pathWithin(folder, path)?.split(sep) ?? [];
    if (!top) return false;
    const entry = join(realPath(folder), top);
    return [cwd, checkout, env.HOME ?? cwd].every((own) => !isWithin(entry, realPath(own)));
  });
}
