import { isWithin, kindOf, statsOf, upFrom } from "../places";

/** A session may write any number of files, and the keeper's memory must not grow with them. */
const mostPaths = 2000;

/** What an agent has made since its process started. It may take that away again with no question. */
export class Footprint {
  readonly since = Date.now() + 1;
  /** Branches and tags by their full names, and remotes as `remote/name`. */
  readonly refs = new Set<string>();
  /** The branches that it has switched to. Having one checked out does not make it the agent's. */
  readonly visited = new Set<string>();
  private readonly made = new Set<string>();
  private readonly work = new Set<string>();

  /** A command is about to make this file or folder, and the folders above it, unless they are there already. */
  makes(path: string): void {
    const outermost = upFrom(path).findLast((folder) => !statsOf(folder));
    if (outermost) remember(this.made, outermost);
  }

  /** The agent writes this file, or moves something here. */
  putsWorkAt(path: string): void {
    remember(this.work, path);
  }

  hasMade(path: string): boolean {
    return this.made.size > 0 && upFrom(path).some((folder) => this.made.has(folder));
  }

  /** It made the folder, and has put no work in it. */
  isScratch(path: string): boolean {
    const isInOwnFolder = upFrom(path).some((folder) => this.made.has(folder) && kindOf(folder) !== "file");
    return isInOwnFolder && ![...this.work].some((file) => isWithin(path, file) || isWithin(file, path));
  }

  hasChanged(path: string): boolean {
    return this.work.has(path) || (statsOf(path)?.mtimeMs ?? 0) >= this.since;
  }
}

function remember(paths: Set<string>, path: string): void {
  const [oldest = ""] = paths.add(path);
  if (paths.size > mostPaths) paths.delete(oldest);
}
