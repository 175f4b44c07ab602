import { posix } from "node:path";
import ignore from "ignore";
import type { Checkout } from "./checkout";
import { generatedFolders } from "./dependencies";

/** Configuration that people keep out of git, in the syntax of `.gitignore`. */
const localFiles = [
  ".env*",
  "*.env",
  ".dev.vars*",
  ".flaskenv",
  ".npmrc",
  ".yarnrc.yml",
  "**/config/master.key",
  "**/config/credentials/*.key",
  "**/config/database.yml",
  "**/config/application.yml",
  "local.properties",
  "local_settings.py",
  "local.settings.json",
  "application-local.*",
  "appsettings.Development.json",
  "*compose.override.y*ml",
  "mise.local.toml",
  ".mise.local.toml",
];

/** Patterns for the local configuration that the workspace folder really has, and that `listed` does not speak of. */
export async function localConfiguration(checkout: Checkout, listed: string[]): Promise<string[]> {
  const paths = checkout.isRepository
    ? await checkout.list("--others", "--ignored", "--exclude-standard", "--directory", "--", checkout.folder || ".")
    : await checkout.walk("", 4, generatedFolders);
  if (checkout.isRepository) await reportUnignored(checkout);
  const isLocal = ignore().add(localFiles);
  const known = ignore().add(listed);
  const names = paths
    .filter((path) => !path.endsWith("/"))
    .map((path) => checkout.nameOf(path))
    .filter(
      (name) =>
        ignore.isPathValid(name) && isLocal.ignores(name) && !/\.(example|sample|template|bak|swp)$|~$/.test(name),
    )
    .filter((name) => !name.split("/").some((part) => generatedFolders.has(part)))
    .filter((name) => !Object.values(known.test(name)).includes(true));
  // Each file is named, since `.env*` would also fit a virtual environment called `.env`. A bare name fits at any depth.
  return names
    .filter((name) => !name.includes("/") || !names.includes(posix.basename(name)))
    .map((name) => name.replace(/[\\*?[\]]|^[!#]/g, "\\$&"));
}

/** A copy that git does not ignore would be committed with the task's work, so none is made. */
async function reportUnignored(checkout: Checkout): Promise<void> {
  const paths = [".env", ".env.local"].map((name) => posix.join(checkout.folder, name));
  for (const path of await checkout.list("--others", "--exclude-standard", "--", ...paths)) {
    if (paths.includes(path))
      checkout.report(path, "is not ignored by git, so no worktree gets a copy. Add it to .gitignore");
  }
}
