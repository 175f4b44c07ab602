import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { total } from "./cart.js";

process.loadEnvFile();

createServer((_request, response) => {
  const cents = total([{ cents: 1250, quantity: 2 }]);
  const modules = readdirSync("src").join(", ");
  response.setHeader("Content-Type", "text/html; charset=utf-8");
  response.end(`<body style="background: white; font-family: sans-serif"><h1>${process.env.SHOP_NAME}</h1>
<p>Your cart comes to ${cents} cents.</p><p>This worktree has: ${modules}</p>`);
}).listen(process.env.PORT ?? 3000, "127.0.0.1");
