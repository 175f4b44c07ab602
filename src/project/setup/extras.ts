import { existsSync, type Stats } from "node:fs";
import { readdir } from "node:fs/promises";
import { join, posix, relative, sep } from "node:path";
import { snapshotTree } from "../../git/commits";
import { git } from "../../git/git";
import { openRepository, type Repository } from "../../git/repository";
import { isOwn } from "../../git/worktree/ignored";
import { readIncluded } from "../../git/worktree/include";
import { type Period, readSetUp } from "../../git/worktree/set-up-record";
import { findUncommitted, statsOf } from "../../git/worktree/uncommitted";
import type { Settings } from "../../model/settings";
import type { Extras } from "../../runtime/project/port";
import { readText } from "../../store/text";
import { Checkout } from "../checkout";
import { readManifests } from "../manifests";
import { filesToCopy, scriptInForce } from "../scripts";
import { holdsPackages } from "./state";

/** Tools check these against their sources, so they change how long a run takes and never its result. */
const caches = [
  /(^|\/)(__pycache__|\.(mypy|pytest|ruff)_cache|\.(eslint|stylelint)cache|\.parcel-cache|\.turbo|\.gradle)$/,
  /(^|\/)(\.DS_Store|\.phpunit(\.result)?\.cache|\.vite|[^/]*\.tsbuildinfo)$/,
  /(^|\/)node_modules\/\.(cache|tmp|vite-temp|vitest)$/,
];

/** A folder of this name is a package manager's only beside a manifest that asks for packages. */
const manifestsBeside = new Map<string, Record<string, RegExp>>([
  ["node_modules", { "package.json": /ependencies"\s*:\s*\{\s*"|"workspaces"/, "pnpm-workspace.yaml": /packages/ }],
  ["vendor", { "composer.json": /"(require|autoload)/, Gemfile: /gem/, "go.mod": /require/ }],
  [".bundle", { Gemfile: /gem/ }],
]);

/** What a worktree has that its commit lacks, and that a fresh worktree would lack too once it is set up. */
export async function findExtras(folder: string, path: string, settings: Settings): Promise<Extras> {
  const repository = await openRepository(folder);
  const [tree, sparse, setUp, record, copies] = await Promise.all([
    snapshotTree(path),
    git(folder, ["config", "--type=bool", "--default=false", "core.sparseCheckout"]),
    scriptInForce(folder, settings, "setup"),
    readSetUp(path),
    filesToCopy(folder, settings).then((patterns) => copiesIn(repository, patterns)),
  ]);
  const { absent, hidden } = await findUncommitted(path, tree, sparse === "true");
  const { made = [], madeFrom = 0, madeAt = 0, prepared = [] } = record;
  // Whatever else the set-up made may be built from the sources, as they were before the work.
  const installed = setUp
    ? made.filter((entry) => isInstalled(entry) || /(^|\/)\.env[^/]*$/.test(entry)).map(slashed)
    : [];
  const workspace = slashed(repository.prefix);

  const extras: Extras = { files: hidden, standIns: [] };
  for (const entry of absent) {
    const isCopied = copies(entry);
    const tops = installed.filter((top) => top.startsWith(`${entry}/`) || isInside(entry, [top]));
    const waiting = [entry];
    for (const name of waiting) {
      if (isCache(name)) continue;
      const stats = statsOf(path, name);
      if (!stats) continue;
      if (!setUp && (await holdsDeclaredPackages(path, workspace, name))) {
        extras.standIns.push(name);
        continue;
      }
      const isFolder = stats.isDirectory();
      if (isFolder) {
        const inner = (await readdir(join(path, name)).catch(() => [])).map((last) => `${name}/${last}`);
        for (const child of inner) waiting.push(child);
        // A folder counts by its files. One that is empty counts itself, unless it is only there for a cache.
        if (inner.length > 0 || `${name}/` === workspace) continue;
      }
      if (isWithin(stats, [madeFrom, madeAt + 1]) && isInside(name, tops)) continue;
      if (isCopied(name) && !(await differs(join(path, name), join(repository.checkout, name), stats))) continue;
      if (prepared.some((period) => isWithin(stats, period))) extras.standIns.push(name);
      else extras.files.push(isFolder ? `${name}/` : name);
    }
  }
  return extras;
}

function isInside(name: string, folders: string[]): boolean {
  return folders.some((folder) => `${name}/`.startsWith(folder));
}

function isCache(name: string): boolean {
  return caches.some((pattern) => pattern.test(name));
}

/** Composer and Bundler install into `vendor`. */
function isInstalled(entry: string): boolean {
  return holdsPackages(entry) || /(^|\/)(vendor|\.bundle)(\/|$)/.test(entry);
}

/** By the time of the last change of any kind, which no program can set back as it can the time of writing. */
function isWithin({ ctimeMs }: Stats, [from, to]: Period): boolean {
  return ctimeMs >= from && ctimeMs <= to;
}

async function differs(file: string, original: string, stats: Stats): Promise<boolean> {
  return stats.isDirectory() ? !existsSync(original) : isOwn(file, original, stats);
}

/** Whether this is where the project's manifests have their packages installed. */
async function holdsDeclaredPackages(path: string, workspace: string, name: string): Promise<boolean> {
  if (!isInstalled(name)) return false;
  const [parent, manifests] = [posix.dirname(name), manifestsBeside.get(posix.basename(name))];
  for (const [manifest, request] of Object.entries(manifests ?? {})) {
    if (request.test(await readText(join(path, parent, manifest)).catch(() => ""))) return true;
  }
  if (manifests || !holdsPackages(posix.basename(name))) return false;
  for (const folder of new Set([join(path, workspace, "."), join(path, parent)])) {
    if ((await readManifests(await Checkout.open(folder))).setup) return true;
  }
  return false;
}

/** For an ignored file or folder, which of its files a new worktree gets from the checkout. */
async function copiesIn(
  repository: Repository,
  listed: string[],
): Promise<(entry: string) => (name: string) => boolean> {
  const lists = (await readIncluded(repository, listed)).map((list) => ({ ...list, top: slashed(list.folder) }));
  const generatedHooks = slashed(relative(repository.checkout, repository.hooks));
  return (entry) => {
    const searched = lists.filter(({ top, isWanted }) => entry.startsWith(top) && isWanted(entry.slice(top.length)));
    return (name) =>
      (generatedHooks !== "" && name.startsWith(generatedHooks)) ||
      searched.some(({ top, fits }) => fits(name.slice(top.length)));
  };
}

/** As git names a folder: with forward slashes and one at its end, or empty for the top. */
function slashed(folder: string): string {
  return folder === "" || folder === "." ? "" : folder.replaceAll(sep, "/").replace(/\/?$/, "/");
}
