import { isAbsolute, resolve } from "node:path";
import { homeIn, type Scope } from "./words";

function isUnknown(folder: string): boolean {
  return /^[$`]/.test(folder);
}

/** A folder that only running the script could tell is taken to be `start`. */
export function folderFrom(cwd: string, folder: string, start: string): string {
  return isUnknown(folder) ? start : resolve(cwd, folder);
}

/** Follows `cd`, `pushd` and `popd`. */
export function afterCommand(program: string, args: string[], scope: Scope, start: string): Scope {
  const { cwd, variables, pushed = [] } = scope;
  const goTo = (folder: string, stack: readonly string[]): Scope => ({
    cwd: folderFrom(cwd, folder, start),
    variables: { ...variables, OLDPWD: cwd },
    pushed: stack,
    isCwdUnknown: isUnknown(folder) || (scope.isCwdUnknown && !isAbsolute(folder)),
  });
  if (program === "popd") return goTo(pushed[0] ?? cwd, pushed.slice(1));
  if (program !== "cd" && program !== "pushd") return scope;
  const folder = args.find((arg) => !/^-./.test(arg)) ?? homeIn(scope) ?? ".";
  return goTo(folder === "-" ? (variables.OLDPWD ?? start) : folder, program === "pushd" ? [cwd, ...pushed] : pushed);
}
