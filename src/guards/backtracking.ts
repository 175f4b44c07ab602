import { createContext, Script } from "node:vm";
import { oneLine } from "../agents/text";

const limitMs = 1000;
/** A search of about this many steps takes less time than setting the limit does. */
const fewSteps = 100_000;

const call = new Script("search()");
let context: { search?: () => unknown } | undefined;

export class Backtracking extends Error {
  constructor(pattern: string) {
    super(`the pattern \`${oneLine(pattern, 200)}\` timed out after ${limitMs / 1000} s. Simplify it.`);
  }
}

/** A pattern that backtracks without end would freeze every agent's terminal, and only a script's time limit stops it. */
export function searchWithinTime<Found>(pattern: string, search: () => Found): Found {
  context ??= createContext({});
  context.search = search;
  try {
    return call.runInContext(context, { timeout: limitMs });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? new Backtracking(pattern) : error;
  } finally {
    context.search = undefined;
  }
}

/** The same for a glob. Each star can multiply the work by the text's length, and a group can do worse. */
export function withinTime(glob: string, text: string, fits: (text: string) => boolean): boolean {
  const steps = /[({+]/.test(glob) ? Number.POSITIVE_INFINITY : text.length ** (glob.match(/\*+/g)?.length ?? 0);
  return steps < fewSteps ? fits(text) : searchWithinTime(glob, () => fits(text));
}
