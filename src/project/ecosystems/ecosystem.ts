import type { ScriptName } from "../../model/project";
import type { Place } from "./place";

/** Shell text with one command on each line, to be run in the project's folder. */
export type Scripts = Partial<Record<ScriptName, string | false>>;

export interface Project {
  place: Place;
  /** The root of the workspace that it belongs to, where the lock file is. Often the same folder. */
  home: Place;
  /** Whether a worktree will have a lock file. */
  isLocked: boolean;
}

export interface Ecosystem {
  /** A folder has one project for each language. */
  language: string;
  /** Globs of the files that make a folder a project. */
  manifests: string[];
  lockFiles: string[];
  /** Globs of the files besides the manifests that list dependencies. */
  dependencyLists?: string[];
  /** Where packages are installed in the project. */
  dependencyFolders?: string[];
  /** Whether the workspace's root names this tool. That counts for more than a lock file if `firmly`. */
  isNamed?(home: Place): Promise<"firmly" | "loosely" | undefined>;
  /** Globs of the packages of a workspace with its root here. */
  members?(place: Place): Promise<string[]>;
  /** Whether it only supplies scripts that no other ecosystem has. */
  isFallback?: boolean;
  scripts(project: Project): Promise<Scripts>;
  /** A command that installs what the project lists, with its words joined by spaces. */
  install?: RegExp;
  /** Whether that command writes only into the project and into caches. */
  installsInPlace?: boolean;
  /** A command that runs tests or lint, up to where more arguments can only be more arguments for them. */
  check?: RegExp;
  /** How its tools say that a third-party package is not installed. */
  missing?: RegExp[];
}
