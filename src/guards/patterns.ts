import picomatch from "picomatch";
import { withinTime } from "./backtracking";

type Matcher = (path: string) => boolean;

/** A session's lists never change, and compiling one costs more than the rest of a tool call's checks. */
const compiled = new WeakMap<readonly string[], Matcher>();

/**
 * Tests relative paths against a list as in `.gitignore`: a pattern with no slash matches at any depth, a folder covers
 * what is in it, and the last pattern that fits wins. Letter case is ignored, as it is on most people's disks.
 */
export function fileMatcher(patterns: readonly string[]): Matcher {
  const matcher = compiled.get(patterns) ?? compile(patterns);
  compiled.set(patterns, matcher);
  return matcher;
}

function compile(patterns: readonly string[]): Matcher {
  const rules = patterns.flatMap((written) => {
    const pattern = written.replace(/^!/, "").replaceAll("\\", "/").replace(/\/+$/, "");
    const glob = pattern.includes("/") ? pattern.replace(/^\.?\//, "") : `**/${pattern}`;
    if (pattern === "" || glob === "") return [];
    const test = picomatch([glob, `${glob}/**`], { dot: true, nocase: true });
    return [{ includes: !written.startsWith("!"), fits: (path: string) => withinTime(written, path, test) }];
  });
  return (path) => rules.findLast(({ fits }) => fits(path.replaceAll("\\", "/")))?.includes ?? false;
}

/** Those of `paths`, which are relative to the worktree, that `jidoka.guards.protectedFiles` covers. */
export function protectedAmong(paths: readonly string[], patterns: readonly string[]): string[] {
  return paths.filter(fileMatcher(patterns));
}
