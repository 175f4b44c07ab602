import { followRoles } from "../engine/moves/archive";
import type { Config } from "../model/config";
import type { Notice } from "../model/notice";
import { agentOperationsOf } from "./agent-operations";
import type { Runtime } from "./api";
import { Core } from "./core";
import { carryOut } from "./effects";
import { operationsOf } from "./operations";
import type { Ports, StoreState } from "./ports";
import { processesOn, Tenure } from "./tenure";

/** How long opening waits for recovery. A keeper that hangs, or a full disk, must not keep the board from showing. */
const patienceMs = 5000;

/** Opens a folder's board and, if this window owns it and is trusted, runs it. */
export async function openRuntime(ports: Ports, config: Config): Promise<Runtime> {
  const core = new Core(ports, config, carryOut);
  const { state } = core;
  let tenure: Tenure | undefined;
  let isClosed = false;

  const unheard: Notice[] = [];
  const stopKeeping = core.notices.on((notice) => unheard.push(notice));

  /** Starts or ends this window's tenure, after the board, its owner or the trust may have changed. */
  function adopt(stored?: StoreState): Promise<void> {
    const processes = processesOn(state.board);
    if (stored && !isClosed) state.load(stored);
    return core.lanes.run("tenure", async () => {
      if (stored?.owned && stored.notice) core.notices.emit({ kind: "info", text: stored.notice });
      if (state.status.owned && ports.host.isTrusted() && !isClosed) {
        tenure?.stopStrays(processes);
        tenure ??= new Tenure(core);
      } else {
        await tenure?.end();
        tenure = undefined;
      }
      // As after any rule, whatever else the new board or settings allow is settled too.
      if (state.status.owned && !isClosed) core.detach(state.record(followRoles, undefined));
    });
  }

  async function recovered(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([core.connected, new Promise((resolve) => (timer = setTimeout(resolve, patienceMs)))]);
    clearTimeout(timer);
  }

  ports.store.onChange((stored) => core.detach(adopt(stored)));
  ports.slots.onChange(() => tenure?.slotsChanged());
  ports.slots.onShare((share) => {
    core.share = share;
    // Settling the board is what asks its idle agents for their slots.
    if (tenure && share < Infinity) core.detach(state.record(() => {}, undefined));
  });
  await adopt(await ports.store.open());
  await recovered();

  return {
    get board() {
      return state.board;
    },
    get config() {
      return core.config;
    },
    get status() {
      return state.status;
    },
    get trial() {
      return core.trial;
    },
    operations: operationsOf(core),
    agentOperations: agentOperationsOf(core),
    onChange: (listener) => core.changed.on(listener),
    onRunOutput: (listener) => core.outputs.written.on(listener),
    onNotice(listener) {
      stopKeeping();
      for (const notice of unheard.splice(0)) listener(notice);
      return core.notices.on(listener);
    },
    configure(next) {
      core.config = next;
      core.changed.emit();
      core.detach(adopt());
    },
    async takeOver() {
      await adopt(await ports.store.takeOver());
      await recovered();
    },
    async close() {
      isClosed = true;
      // First, so that the runs which are cut short stay marked as running, and are found interrupted.
      await state.close();
      await adopt();
      await ports.store.close();
    },
  };
}
