import { resolve } from "node:path";

/** The git folder that a checkout's `.git` file names, given that file's text. */
export function linkTarget(checkout: string, link: string): string {
  return resolve(checkout, link.replace(/^gitdir: /, "").trim());
}
