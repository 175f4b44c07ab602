import { dirname, join } from "node:path";
import { npmPackage } from "./npm";

/** The folder that holds the pinned `pnpm`. */
export async function pnpmPrograms(): Promise<string> {
  return join(dirname(await npmPackage({ name: "pnpm", version: "10.34.10" })), ".bin");
}
