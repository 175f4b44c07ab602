import { git, gitList } from "./git";

/** Narrows a diff to the files worth reading. `--text` includes those marked `-diff`, as lock files often are. */
const suspects = ["--text", "-G(<{4}|>{4}|[|]{4}) "];

/** Whether any commit on the way to `head` has markers, even if a later one takes them out. */
export async function hadConflicts(path: string, base: string, head: string): Promise<boolean> {
  const log = [
    "log",
    "--format=%H",
    "--diff-merges=first-parent",
    "--no-patch",
    "--no-show-signature",
    "--no-textconv",
  ];
  for (const commit of await gitList(path, [...log, ...suspects, `${base}..${head}`, "--"])) {
    if ((await committedConflicts(path, base, commit)).length > 0) return true;
  }
  return false;
}

/** The files in which `head` has conflict markers that the base does not have, whatever left them. */
export async function committedConflicts(path: string, base: string, head: string): Promise<string[]> {
  const from = (await git(path, ["merge-base", base, head], { answers: [1] })) || base;
  const search = ["diff-tree", "-r", "-z", "--name-status", "--find-renames", ...suspects];
  const fields = (await gitList(path, [...search, from, head])).values();
  const found: string[] = [];
  for (const status of fields) {
    const before = fields.next().value ?? "";
    const file = status.startsWith("R") ? (fields.next().value ?? "") : before;
    const text = await textOf(path, `${head}:${file}`);
    if (await hasNewMarkers(path, file, text, [`${from}:${before}`, `${base}:${file}`])) found.push(file);
  }
  return found;
}

/** Whether a file's text has a marker that none of its `earlier` blobs has. A guide to git may always have had some. */
export async function hasNewMarkers(path: string, file: string, text: string, earlier: string[]): Promise<boolean> {
  if (text.includes("\0")) return false;
  const marker = await markerIn(path, file);
  const count = (within: string): number => within.match(marker)?.length ?? 0;
  const known = await Promise.all(earlier.map(async (blob) => count(await textOf(path, blob))));
  return count(text) > Math.max(0, ...known);
}

/** A line of equals signs is no sign by itself, since Markdown underlines a heading with one. */
async function markerIn(path: string, file: string): Promise<RegExp> {
  const [, , written] = await gitList(path, ["check-attr", "-z", "conflict-marker-size", "--", file]);
  const size = Number(written) > 0 ? `{${Number.parseInt(written ?? "", 10)}}` : "{7,}";
  return new RegExp(`^\\uFEFF?(<${size}|>${size}|\\|${size}) `, "gm");
}

/** Empty if there is no such blob. */
export function textOf(path: string, blob: string): Promise<string> {
  return git(path, ["cat-file", "blob", blob], { answers: [128] });
}
