import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import type { AgentRuntime, Caller } from "../context";
import { addBoardTools } from "./board-tools";
import { withShortErrors } from "./errors";
import { addAgentTools, addOutsideTools } from "./work-tools";

/** Several times what a goal of the largest size holds. The SDK counts them before it checks any. */
const maxToolInputElements = 100_000;

/** Each request gets a server of its own. With no session to lose, a client never notices a window reload. */
export async function answerMcp(request: Request, runtime: AgentRuntime, caller: Caller): Promise<Response> {
  const server = new McpServer({ name: "jidoka", version: "1.0.0" }, { maxToolInputElements });
  addBoardTools(server, runtime, caller);
  if (caller.kind === "agent") addAgentTools(server, runtime, caller.task);
  else addOutsideTools(server, runtime, caller);

  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    return await withShortErrors(await transport.handleRequest(request));
  } finally {
    await server.close();
  }
}
