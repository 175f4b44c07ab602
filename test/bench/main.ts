// npm run bench [-- [--peer] [figure…]]

import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { prepareEditors } from "../../scripts/test/prepare";
import { main } from "../../scripts/tools/project";
import { activation } from "./figures/activation";
import { board } from "./figures/board";
import { echo } from "./figures/echo";
import { guards } from "./figures/guards";
import { memory } from "./figures/memory";
import { move } from "./figures/move";
import { ready } from "./figures/ready";
import { size } from "./figures/size";
import { start } from "./figures/start";
import { type Figure, type Row, table } from "./report";

const figures: Record<string, Figure> = { start, ready, guards, echo, memory, move, board, activation, size };

main(async () => {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: { peer: { type: "boolean" } } });
  const known = Object.keys(figures);
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no figure "${unknown}". Choose from: ${known.join(", ")}.`);

  const load = loadavg()[0].toFixed(1);
  const vsix = await prepareEditors();
  const rows: Row[] = [];
  for (const name of positionals.length > 0 ? positionals : known) {
    console.error(`Measuring ${name}`);
    try {
      rows.push(...(await figures[name]({ vsix, peer: values.peer ?? false })));
    } catch (error) {
      console.error(error);
      rows.push({ figure: name, measured: "could not be measured", holds: false });
    }
  }

  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`\n${table(rows)}\n\n${machine}, ${process.platform}; load average ${load} at the start.`);
  process.exit(rows.some(({ holds }) => holds === false) ? 1 : 0);
});
