import * as z from "zod";
import { quote } from "../shell";
import { type Fields, flag, list, text, textOrList } from "./fields";
import { likeliestApp, scriptOf, type ToolConfig, type ToolDefinition } from "./tool";

const shared = ".conductor/settings.toml";
const local = ".conductor/settings.local.toml";
const legacy = "conductor.json";

const otherKeys =
  /^(runScriptMode|enterprise_?data_?privacy|git|models|preview_urls|prompts|(claude|codex|spotlight)_\w+)$/i;
const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String).describe("a string");

export const conductor: ToolDefinition = {
  files: [shared, legacy, local],
  variables: {
    CONDUCTOR_ROOT_PATH: "checkout",
    CONDUCTOR_WORKSPACE_PATH: "worktree",
    CONDUCTOR_WORKSPACE_NAME: "name",
    CONDUCTOR_DEFAULT_BRANCH: "base",
    CONDUCTOR_PORT: "port",
    CONDUCTOR_IS_LOCAL: { value: "1" },
  },
  async read({ checkout, folder, open }) {
    const main = (await checkout.find(folder, shared)) ? shared : legacy;
    const [base, own] = [await open(main), await open(local)];
    if (!base && (!own || (await checkout.find(folder, main)))) return undefined;

    const layers = [base, own].filter((layer) => layer !== undefined);
    const config: Required<ToolConfig> = { scripts: {}, copyFiles: [], env: {} };
    const apps = new Map<string, App>();
    for (const layer of layers) {
      layer.skip(...layer.keys.filter((key) => otherKeys.test(key)));
      const scripts = layer.section("scripts");
      scripts.skip("run_mode", "auto_run_after_setup");
      for (const [name, key] of [
        ["setup", "setup"],
        ["teardown", "archive"],
      ] as const) {
        const script = scripts.get(key, text);
        if (script !== undefined) config.scripts[name] = scriptOf(layer, script, "zsh");
      }
      readApps(scripts, apps);
      Object.assign(config.env, readVariables(layer.section("environment_variables")));
      const globs = layer.get("file_include_globs", textOrList);
      if (globs !== undefined) config.copyFiles = [globs].flat().flatMap((lines) => lines.split("\n"));
    }
    config.scripts.run = chooseApp([...apps.values()]);
    if (await checkout.find(folder, ".worktreeinclude")) config.copyFiles = [];
    return config;
  },
};

interface App {
  name: string;
  file: string;
  command?: string;
  args?: string[];
  cwd?: string;
  isDefault?: boolean;
  isHidden?: boolean;
  places?: string | string[];
}

/** `run` is one script, or a table of named ones, in which a later file overrides single keys. */
function readApps(scripts: Fields, apps: Map<string, App>): void {
  const { file } = scripts;
  if (!scripts.isSection("run")) {
    const command = scripts.get("run", text);
    if (command === undefined) return;
    apps.clear();
    apps.set("", { name: "", file, command });
    return;
  }
  apps.delete("");
  const named = scripts.section("run");
  for (const name of named.keys) {
    const app = named.section(name);
    const before = apps.get(name);
    app.skip("icon");
    apps.set(name, {
      name,
      file,
      command: app.get("command", text) ?? before?.command,
      args: app.get("args", list) ?? before?.args,
      cwd: app.section("options").get("cwd", text) ?? before?.cwd,
      isDefault: app.get("default", flag) ?? before?.isDefault,
      isHidden: app.get("hide", flag) ?? before?.isHidden,
      places: app.get("available_in", textOrList) ?? before?.places,
    });
  }
}

function chooseApp(all: App[]): ToolConfig["scripts"]["run"] {
  const apps = all.filter(
    ({ command, isHidden, places = "local" }) => command && !isHidden && places.includes("local"),
  );
  const app = apps.find(({ isDefault }) => isDefault) ?? likeliestApp(apps) ?? apps[0];
  if (!app) return undefined;
  const args = (app.args ?? []).map((arg) =>
    /\$\{?[A-Z]/.test(arg) ? `"${arg.replace(/["\\`]/g, "\\$&")}"` : quote(arg),
  );
  return scriptOf(app, `${app.cwd ? `cd ${quote(app.cwd)} && ` : ""}${[app.command, ...args].join(" ")}`, "zsh");
}

function readVariables(variables: Fields): Record<string, string> {
  const valuesOf = (fields: Fields, names: string[]): string[][] =>
    names.flatMap((name) => {
      const value = fields.get(name, scalar);
      return value === undefined ? [] : [[name, value]];
    });
  variables.skip("cloud");
  const here = variables.section("local");
  const names = variables.keys.filter((key) => !/^(local|cloud)$/i.test(key));
  return Object.fromEntries([...valuesOf(variables, names), ...valuesOf(here, here.keys)]);
}
