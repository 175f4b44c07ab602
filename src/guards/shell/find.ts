import { basename, dirname, sep } from "node:path";
import { entriesOf, kindOf, pathFrom, pathWithin, realPath, statsOf } from "../places";
import { type Action, readExpression, type Visit } from "./find-expression";
import type { Wrapped } from "./wrappers";

/** Every agent's terminal waits for this search. It goes level by level, so what is left out lies deep. */
const mostEntries = 2000;
const mostFiles = 100;

/** The commands that a `find` would run, once for each file that it may find. `-delete` is an `rm`. */
export function runByFind(args: string[], cwd: string): Wrapped[] {
  return search(args, cwd, ({ command }) => command !== undefined).flatMap(([{ command = [], isInFolder }, paths]) =>
    (command.some((word) => word.includes("{}")) || isInFolder ? paths : ["{}"]).map((path) => ({
      words: command.map((word) => word.replaceAll("{}", () => (isInFolder ? `./${basename(path)}` : path))),
      folder: isInFolder ? dirname(path) : undefined,
      isFromFind: true,
    })),
  );
}

export function printedByFind(args: string[], cwd: string): string[] {
  return search(args, cwd, ({ command }) => command === undefined).flatMap(([, paths]) => paths);
}

/** Tells whether a `find` may act on a real path, or on a folder around it, however deep that lies. */
export function reachOfFind(args: string[], cwd: string): (target: string) => boolean {
  const { starts, expression } = splitArguments(args);
  const { test } = readExpression(expression);
  const { shallowest, deepest } = depthsOf(expression);

  function reaches(path: string, below: string[], depth: number): boolean {
    const absolute = pathFrom(cwd, path);
    const stats = statsOf(absolute);
    if (!stats) return false;
    const visit: Visit = { path, absolute, stats, reached: new Set(), isPruned: false };
    if (depth >= shallowest) test(visit, true);
    const [next, ...rest] = below;
    if (visit.reached.size > 0) return true;
    return !!next && !visit.isPruned && depth !== deepest && reaches(inside(path, next), rest, depth + 1);
  }

  return (target) =>
    starts.some((start) => {
      const below = pathWithin(realPath(pathFrom(cwd, start)), target)?.split(sep);
      return below !== undefined && reaches(start, below, 0);
    });
}

function depthsOf(expression: string[]): { shallowest: number; deepest: number } {
  const depthOf = (option: string): number => Number(expression.find((_, at) => expression[at - 1] === option));
  return { shallowest: depthOf("-mindepth") || 0, deepest: depthOf("-maxdepth") };
}

function search(args: string[], cwd: string, isWanted: (action: Action) => boolean): [Action, string[]][] {
  const { starts, expression } = splitArguments(args);
  const { test, actions } = readExpression(expression);
  // `folder/{}` stands for the files that are left out, or that the same script has yet to make.
  const unseen = starts.map((start) => (kindOf(pathFrom(cwd, start)) === "file" ? "{}" : inside(start, "{}")));
  const found = actions.filter(isWanted).map((action): [Action, string[]] => [action, [...unseen]]);
  const { shallowest, deepest } = depthsOf(expression);

  const queue = starts.map((path) => ({ path, depth: 0 }));
  for (const { path, depth } of queue) {
    const open = found.filter(([, paths]) => paths.length < mostFiles);
    if (open.length === 0) break;
    const absolute = pathFrom(cwd, path);
    const stats = statsOf(absolute);
    if (!stats) continue;
    const visit: Visit = { path, absolute, stats, reached: new Set(), isPruned: false };
    if (depth >= shallowest) test(visit, true);
    for (const [action, paths] of open) if (visit.reached.has(action)) paths.push(path);
    if (!stats.isDirectory() || visit.isPruned || depth === deepest || queue.length >= mostEntries) continue;
    const names = entriesOf(absolute).slice(0, mostEntries - queue.length);
    queue.push(...names.map((name) => ({ path: inside(path, name), depth: depth + 1 })));
  }
  return found;
}

function splitArguments(args: string[]): { starts: string[]; expression: string[] } {
  const first = args.findIndex((word) => !/^-([EHLPXdsx]+|O\d|-)$/.test(word));
  const words = first < 0 ? [] : args.slice(first);
  const end = words.findIndex((word) => /^(-.+|[(!])$/.test(word));
  const starts = words.splice(0, end < 0 ? words.length : end);
  return { starts: starts.length > 0 ? starts : ["."], expression: words };
}

function inside(folder: string, name: string): string {
  return `${folder.replace(/\/$/, "")}/${name}`;
}
