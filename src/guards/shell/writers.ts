import { basename } from "node:path";
import { kindOf, pathFrom } from "../places";
import { readArguments } from "./arguments";

type Names = (args: string[], cwd: string) => string[];

const operands =
  (valued?: string): Names =>
  (args) =>
    readArguments(args, valued).operands;

const valuesOf =
  (...names: string[]): Names =>
  (args) =>
    readArguments(args, names.join(" ")).values(...names);

/** `cp a b` writes `b`, or `b/a` if that is a folder. */
export function transfer(args: string[], cwd: string, asFile = ["-T"]): { sources: string[]; targets: string[] } {
  const {
    operands: sources,
    values,
    has,
  } = readArguments(args, "-t --target-directory -m --mode --exclude --include --filter --exclude-from -e");
  const target = values("-t", "--target-directory")[0] ?? (sources.length > 1 ? sources.pop() : ".") ?? ".";
  const isFolder = target.endsWith("/") || (kindOf(pathFrom(cwd, target)) === "folder" && !has(...asFile));
  return { sources, targets: isFolder ? sources.map((source) => `${target}/${basename(source)}`) : [target] };
}

const copies: Names = (args, cwd) => transfer(args, cwd).targets;

/** The first operand of `sed -i` and `perl -i` is their script, unless an option gives that. */
const editsInPlace: Names = (args) => {
  const scriptOptions = ["-e", "-f", "--expression", "--file"];
  const isInPlace = args.some((arg) => /^(--in-place|-[a-zE0-9]*i[Eelnprsuwz]*($|\W))/.test(arg));
  // The suffix for backups follows `-i` directly, or on macOS as a word that is usually empty.
  const plain = args.filter(Boolean).map((arg) => arg.replace(/^(-[a-zE]*i)\W.*/, "$1"));
  const { operands: words, has } = readArguments(plain, scriptOptions.join(" "));
  return isInPlace ? words.slice(has(...scriptOptions) ? 0 : 1) : [];
};

const awk: Names = (args) => {
  const { operands: words, has, values } = readArguments(args, "-i --include -f --file -e --source -v --assign -F");
  if (!values("-i", "--include").some((library) => /(^|\/)inplace(\.awk)?$/.test(library))) return [];
  return words.slice(has("-f", "--file", "-e", "--source") ? 0 : 1).filter((word) => !/^\w+=/.test(word));
};

const yq: Names = (args) => {
  const { operands: words, has } = readArguments(args, "-I --indent -o --output-format -p --input-format");
  return has("-i", "--inplace", "--in-place") ? words.slice(/^(e|ea|eval|eval-all)$/.test(words[0] ?? "") ? 2 : 1) : [];
};

const patch: Names = (args) => {
  const { operands: words, has, values } = readArguments(args, "-d --directory -i --input -o --output -p -r -F");
  const [folder = "."] = values("-d", "--directory");
  const [file = "."] = [...values("-o", "--output"), ...words];
  return has("--dry-run") ? [] : [pathFrom(folder, file)];
};

/** What is in an archive is not looked at, so its folder stands for it, beside the members that are named. */
const tar: Names = ([first = "", ...rest]) => {
  const valued = "-f --file -C --directory -T -X --exclude --strip-components";
  const { operands: members, has, values } = readArguments([first.replace(/^(?!-)/, "-"), ...rest], valued);
  const [folder = "."] = values("-C", "--directory");
  if (has("-c", "--create", "-r", "-u")) return values("-f", "--file").filter((file) => file !== "-");
  const extracts = has("-x", "--extract") && !has("-O", "--to-stdout");
  return extracts ? [folder, ...members.map((member) => pathFrom(folder, member))] : [];
};

const unzip: Names = (args) => {
  const { has, values } = readArguments(args, "-d -P");
  return has("-c", "-l", "-p", "-t", "-v", "-Z") ? [] : [values("-d")[0] ?? "."];
};

/** A compressor replaces its files. */
const compresses: Names = (args) => {
  const { operands: files, has } = readArguments(args, "-S --suffix");
  return has("-c", "--stdout", "-k", "--keep", "-l", "--list", "-t", "--test") ? [] : files;
};

const afterOwner: Names = (args) => readArguments(args).operands.slice(1);

/** These write through a link. */
export const writers = new Map<string, Names>(
  Object.entries({
    awk,
    chgrp: afterOwner,
    // A mode such as `-w` looks like an option.
    chmod: (args) => args.filter((arg) => !/^-(-|[Rcfv]+$)/.test(arg)).slice(1),
    chown: afterOwner,
    cp: copies,
    curl: valuesOf("-o", "--output"),
    dd: (args) => args.flatMap((arg) => /^of=(.+)/.exec(arg)?.[1] ?? []),
    dos2unix: operands(),
    install: copies,
    patch,
    perl: editsInPlace,
    rsync: copies,
    ruby: editsInPlace,
    sed: editsInPlace,
    shred: operands("-n -s"),
    sort: valuesOf("-o", "--output"),
    sponge: operands(),
    tar,
    tee: operands(),
    touch: operands("-d -r -t --date --reference"),
    truncate: operands("-s -r --size --reference"),
    unix2dos: operands(),
    unzip,
    wget: valuesOf("-O", "--output-document"),
    yq,
  } satisfies Record<string, Names>),
);

/** These act on a link itself. */
export const linkers = new Map<string, Names>(
  Object.entries({
    bzip2: compresses,
    gzip: compresses,
    ln: (args, cwd) => transfer(args, cwd, ["-T", "-n", "-h", "--no-dereference"]).targets,
    mkdir: operands("-m --mode"),
    mv: (args, cwd) => Object.values(transfer(args, cwd)).flat(),
    rimraf: operands(),
    rm: operands(),
    rmdir: operands(),
    trash: operands(),
    unlink: operands(),
    xz: compresses,
  } satisfies Record<string, Names>),
);
