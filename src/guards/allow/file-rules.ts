import { parse } from "node:path";
import picomatch from "picomatch";
import { homeOf } from "../../agents/executable";
import { withinTime } from "../backtracking";
import type { Scene } from "../guard";
import { pathWithin, realPath, rootOf } from "../places";
import type { Need } from "./need";

/**
 * Permission for the file at a real path. A pattern starts at the disk's root with `//`, at the home folder with `~/`,
 * and otherwise at the agent's folder, as in `.gitignore`.
 */
export function fileNeed(tools: string[], file: string, { cwd, env }: Scene): Need {
  const from = (folder: string): string | undefined => pathWithin(folder, file)?.replaceAll("\\", "/");
  const starts: [prefix: string, path: string | undefined][] = [
    ["//", from(parse(file).root)],
    ["~/", from(realPath(homeOf(env)))],
    ["/", from(realPath(cwd))],
    ["./", from(realPath(cwd))],
    ["", from(realPath(cwd)) ?? from(rootOf(cwd))],
  ];
  const [prefix, path = ""] = starts.slice(0, 3).findLast(([, path]) => path) ?? ["//"];
  return {
    tools,
    fits(pattern) {
      const [start = "", inner] = starts.find(([start]) => pattern.startsWith(start)) ?? [];
      const rest = pattern.slice(start.length).replace(/\/+$/, "") || "**";
      const glob = start === "" && !rest.includes("/") ? `**/${rest}` : rest;
      const test = picomatch([glob, `${glob}/**`], { dot: true, nonegate: true });
      return inner !== undefined && withinTime(pattern, inner || ".", test);
    },
    offer: prefix + path.replace(/[*?[\]{}()!+@|]/g, "\\$&"),
  };
}
