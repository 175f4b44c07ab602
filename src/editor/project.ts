import type * as vscode from "vscode";
import type { Terminals } from "../keeper/client/terminals";
import type { Runtime } from "../runtime/api";
import type { Host, Ports } from "../runtime/ports";
import type { Offer } from "./project-setup/offer";
import type { FolderSettings } from "./settings";

/** One workspace folder's board at work. */
export interface Project {
  folder: vscode.WorkspaceFolder;
  runtime: Runtime;
  ports: Ports & { agents: Terminals };
  settings: FolderSettings;
  /** Set by the area that sets projects up. */
  offer?: Offer;
  /** Set by the area that serves MCP. */
  mcpAccess?: Host["mcpAccess"];
}
