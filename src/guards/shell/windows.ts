import type { SimpleCommand } from "./commands";

/** A backslash in a path, as bash must be given it. PowerShell takes one for a separator on every system. */
function withPaths(script: string): string {
  return script.replace(/\\+/g, () => (process.platform === "win32" ? "\\\\" : "/"));
}

/** PowerShell as near to bash as it takes to find its simple commands, also in blocks. */
export function fromPowerShell(script: string): string {
  return withPaths(script)
    .replace(/`\r?\n/g, " ")
    .replace(/\$env:(\w+)/gi, (_, name: string) => `\${${name.toUpperCase()}}`)
    .replace(
      /'[^']*'|"[^"]*"|\$\{\w+\}|\$(\w+)\s*=\s*|\b(?:(?:else)?if|foreach|while)\s*\((?:[^()]|\([^()]*\))*\)|[{},]/gi,
      (text, name?: string) => {
        if (name) return `${name}=`;
        if (/^['"$]/.test(text)) return text;
        return text === "," ? " " : "\n";
      },
    );
}

function fromCmd(script: string): string {
  return withPaths(script)
    .replace(/\bif (not )?exist ("[^"]*"|\S+)|\bcd\s+\/d\b/gi, (text) => (/^cd/i.test(text) ? "cd" : ""))
    .replace(/%(\w+)%/g, (_, name: string) => (/^cd$/i.test(name) ? "${PWD}" : `\${${name.toUpperCase()}}`));
}

/** What `cmd /c` or `powershell -Command` would run, as bash. */
export function scriptOfWindowsShell(program: string, args: string[]): string | undefined {
  const after = (option: RegExp): string | undefined => {
    const at = args.findIndex((arg) => option.test(arg));
    const words = at < 0 ? [] : args.slice(at + 1);
    return words.length > 1 ? words.map((word) => (/\s/.test(word) ? `"${word}"` : word)).join(" ") : words[0];
  };
  if (/^cmd$/i.test(program)) return fromCmd(after(/^\/\/?[ck]$/i) ?? "");
  if (!/^(powershell|pwsh)$/i.test(program)) return undefined;
  const encoded = after(/^-e(c|nc\w*)?$/i);
  if (encoded) return fromPowerShell(Buffer.from(encoded, "base64").toString("utf16le"));
  return fromPowerShell(after(/^-c(om\w*)?$/i) ?? args.filter((arg) => !/^-no/i.test(arg)).join(" "));
}

const cmdSwitch = /^(\/\/?[a-z](:\S+)?)+$/i;
const takesValue = /^-(ea|erroraction|exclude|filter|include|depth)$/i;

/** What `rmdir /s`, `del` or `Remove-Item` is given. A name may have wildcards, which these commands expand. */
export function removedOnWindows(command: SimpleCommand): { names: string[]; isRecursive: boolean } | undefined {
  const { program, args, feeder } = command;
  const isRecursive = args.some(
    (arg) => /^-r(ec\w*)?(:\$true)?$/i.test(arg) || (cmdSwitch.test(arg) && /\/s/i.test(arg)),
  );
  const isOwnName = /^(del|del-cli|erase|rd|remove-item|ri)$/i.test(program);
  const isAlias = /^rmdir$/i.test(program) ? isRecursive : /^rm$/i.test(program) && isListing(feeder);
  if (!isOwnName && !isAlias) return undefined;
  if (args.some((arg) => /^(-whatif|--dry-run)$/i.test(arg))) return { names: [], isRecursive };
  const names = namesGiven(args);
  return {
    names: names.length > 0 || !feeder ? names : listedBy(feeder),
    isRecursive: isRecursive || isListing(feeder),
  };
}

function isListing(command: SimpleCommand | undefined): boolean {
  return /^(gci|get-childitem|get-item)$/i.test(command?.program ?? "");
}

/** A step between the listing and the removal, such as `Where-Object`, is taken to let everything through. */
function listedBy(command: SimpleCommand): string[] {
  if (!isListing(command)) return command.feeder ? listedBy(command.feeder) : ["$(…)"];
  const [folder = ".", second] = namesGiven(command.args);
  const filter = second ?? valueAfter(command.args, /^-(filter|include)$/i) ?? "*";
  const depth = filter !== "*" && command.args.some((arg) => /^-r/i.test(arg)) ? "**/" : "";
  return [/[*?]/.test(folder) || /^get-item$/i.test(command.program) ? folder : `${folder}/${depth}${filter}`];
}

function namesGiven(args: string[]): string[] {
  return args.filter((arg, at) => !arg.startsWith("-") && !cmdSwitch.test(arg) && !takesValue.test(args[at - 1] ?? ""));
}

function valueAfter(args: string[], option: RegExp): string | undefined {
  return args.find((_, at) => option.test(args[at - 1] ?? ""));
}
