import { type Fields, text, textOrList } from "./fields";
import { inSeparateShells } from "./lists";
import { likeliestApp, scriptOf, type ToolDefinition, type ToolScript } from "./tool";

const file = "paseo.json";

export const paseo: ToolDefinition = {
  files: [file],
  variables: {
    PASEO_SOURCE_CHECKOUT_PATH: "checkout",
    PASEO_ROOT_PATH: "checkout",
    PASEO_WORKTREE_PATH: "worktree",
    PASEO_BRANCH_NAME: "branch",
    PASEO_WORKTREE_PORT: "port",
    PASEO_PORT: "port",
    PASEO_URL: "url",
  },
  async read({ open, platform }) {
    const fields = await open(file);
    if (!fields) return undefined;
    fields.skip("metadataGeneration");
    const worktree = fields.section("worktree");
    worktree.skip("terminals", "servicePorts");

    const section = fields.section("scripts");
    const named = section.keys.flatMap((name) => {
      const entry = section.section(name);
      entry.skip("port");
      const isService = entry.get("type", text) === "service";
      const script = scriptAt(entry, "command", platform);
      return script ? [{ name, isService, script }] : [];
    });
    const services = named.filter(({ isService }) => isService);
    const app = likeliestApp(services) ?? services[0] ?? likeliestApp(named);
    const check = (wanted: string): ToolScript | undefined =>
      named.find(({ name, isService }) => name.toLowerCase() === wanted && !isService)?.script;
    return {
      scripts: {
        setup: scriptAt(worktree, "setup", platform),
        teardown: scriptAt(worktree, "teardown", platform),
        run: app?.isService ? asService(app.name, app.script) : app?.script,
        test: check("test"),
        lint: check("lint"),
      },
    };
  },
};

/** A string, a list, or one of those for each platform. */
function scriptAt(fields: Fields, key: string, platform: NodeJS.Platform): ToolScript | undefined {
  if (fields.isSection(key)) {
    const byPlatform = fields.section(key);
    byPlatform.skip("linux", "darwin", "win32");
    if (platform !== "win32") return scriptAt(byPlatform, platform, platform);
    return scriptOf(fields, [byPlatform.get(platform, textOrList) ?? []].flat().join("\n"), "pwsh");
  }
  const written = fields.get(key, textOrList);
  if (Array.isArray(written)) return scriptOf(fields, inSeparateShells(written), "bash -e");
  return scriptOf(fields, written, "bash");
}

function asService(name: string, script: ToolScript): ToolScript {
  if (script.shell === "pwsh") return script;
  const own = `PASEO_SERVICE_${name.toUpperCase().replace(/[^A-Z\d]+/g, "_")}`;
  return { ...script, prelude: [`export HOST=127.0.0.1 ${own}_PORT="$PASEO_PORT" ${own}_URL="$PASEO_URL"`] };
}
