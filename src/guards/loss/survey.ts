import { join } from "node:path";
import type { Scene } from "../guard";
import { isWithin, pathFrom, realPath } from "../places";
import { runProgram } from "../run";
import { Areas } from "./areas";

/** A file, or a whole folder, that no commit has as it is now. */
export interface Change {
  path: string;
  kind: "changed" | "new" | "ignored";
}

export type Selection = (change: Change) => boolean;

/** The changes that git takes under these paths, or in the whole tree if there are none. */
export function selection(cwd: string, paths: string[], includesNew: boolean): Selection {
  const isChosen = (path: string): boolean => paths.some((name) => isWithin(realPath(pathFrom(cwd, name)), path));
  return ({ path, kind }) =>
    (kind === "changed" || (includesNew && kind === "new")) && (paths.length === 0 || isChosen(path));
}

/** What is known while one tool call is judged. Nothing is looked up before a command needs it. */
export class Survey {
  /** What the script has given to `git add`, committed, and last put on the stash. */
  readonly added: Selection[] = [];
  readonly committed: Selection[] = [];
  putAside: Selection | undefined;
  /** How many entries the script has put on the stash, and not taken off again. */
  stashed = 0;
  /** The branch that the script has switched to. */
  switched: string | undefined;
  /** Where the script has moved things to, and from. */
  readonly moves = new Map<string, string>();
  private known: Areas | undefined;
  private readonly answers = new Map<string, Promise<string | undefined>>();

  constructor(readonly scene: Scene) {}

  get areas(): Areas {
    this.known ??= new Areas(this.scene);
    return this.known;
  }

  /** What git prints, or nothing if it says no. Only for commands that change nothing. */
  git(cwd: string, ...args: string[]): Promise<string | undefined> {
    const key = JSON.stringify([cwd, args]);
    const answer = this.answers.get(key) ?? this.run(cwd, args);
    this.answers.set(key, answer);
    return answer;
  }

  /** For a list that a decision rests on. */
  async gitList(cwd: string, ...args: string[]): Promise<string[]> {
    const output = await this.git(cwd, ...args);
    if (output === undefined) throw new Error(`git ${args[0]} failed in ${cwd}`);
    return output.split(args.includes("-z") ? "\0" : "\n").filter(Boolean);
  }

  async changesIn(root: string): Promise<Change[]> {
    const options = ["--porcelain", "-z", "--no-renames", "--untracked-files=normal", "--ignored=matching"];
    const changes = (await this.gitList(root, "status", ...options)).map((line): Change => {
      const kind = line.startsWith("??") ? "new" : line.startsWith("!!") ? "ignored" : "changed";
      return { path: join(root, line.slice(3).replace(/\/$/, "")), kind };
    });
    const isSaved = (change: Change): boolean => [...this.committed, this.putAside].some((has) => has?.(change));
    return root === this.areas.root ? changes.filter((change) => !isSaved(change)) : changes;
  }

  private async run(cwd: string, args: string[]): Promise<string | undefined> {
    // The agent's own git must never find the index locked.
    const command = ["git", "--no-optional-locks", "-c", "core.quotePath=false", ...args];
    const { exitCode, stdout, ending } = await runProgram(command, this.scene, {
      seconds: 20,
      cwd,
      env: { LC_ALL: "C" },
    });
    if (exitCode === undefined) throw new Error(`git ${args[0]} ${ending}`);
    return exitCode === 0 ? stdout.replace(/\n$/, "") : undefined;
  }
}
