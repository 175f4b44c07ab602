import { gitList } from "../git";

export interface Status {
  commit: string;
  isDetached: boolean;
  /** Changed or untracked. */
  dirty: string[];
  /** An ignored folder stands for its files, and ends with a slash. */
  ignored: string[];
}

export async function statusOf(path: string): Promise<Status> {
  const options = [
    "--porcelain=v2",
    "-z",
    "--branch",
    "--no-renames",
    "--ignored=matching",
    "--untracked-files=normal",
  ];
  const lines = await gitList(path, ["status", ...options]);
  const after = (start: RegExp): string[] =>
    lines.filter((line) => start.test(line)).map((line) => line.replace(start, ""));
  return {
    commit: after(/^# branch\.oid /)[0] ?? "",
    isDetached: lines.includes("# branch.head (detached)"),
    dirty: after(/^(\? |1 (\S+ ){7}|u (\S+ ){9})/),
    ignored: after(/^! /),
  };
}
