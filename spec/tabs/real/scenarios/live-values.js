import { setTimeout as sleep } from 'node:timers/promises';
import { deepStrictEqual } from 'node:assert';
import { freeze, readAll, roleOf, untilAll } from '../scenario.js';
import { numbers, until } from '../until.js';

/** A list of numbers on a server that keeps no log, and that is slow to join and to load. */
function serveList({ io, routes, name }) {
  let seq = 0;
  const namespace = io.of(`/${name}`).on('connection', (peer) => {
    peer.on('join', async (acknowledge) => {
      await sleep(100);
      await peer.join('list');
      acknowledge();
    });
  });
  routes.set('/list', async (_, response) => {
    const snapshot = JSON.stringify({ seq, items: numbers(1, seq) });
    await sleep(30);
    response.end(snapshot);
  });
  const write = () => namespace.to('list').emit('added', { seq: ++seq });
  return {
    write,
    shown: () => ({ status: 'live', items: numbers(1, seq) }),
    cut: () => namespace.sockets.forEach((peer) => peer.conn.close()),
    /** Writes all the while that `action` runs, and for the time of a join afterwards. */
    async during(action) {
      const timer = setInterval(write, 10);
      try {
        const result = await action();
        await sleep(80);
        return result;
      } finally {
        clearInterval(timer);
      }
    },
  };
}

function showList(name) {
  const { app } = globalThis;
  const { fromSocketIo, io, liveValue, shareAcrossTabs } = app.modules;
  const options = { autoConnect: false, forceNew: true, transports: ['websocket'], reconnectionDelay: 20 };
  app.chat = shareAcrossTabs(name, {
    open: () => fromSocketIo(io(`/${name}`, options)),
    streams: { added: ({ source }) => source.topic('added', { subscribe: ['join'], ack: true }) },
  });
  app.impossible = [];
  liveValue(app.chat.streams.added(), {
    load: async ({ signal }) => (await fetch('/list', { signal, cache: 'no-store' })).json(),
    apply: ({ items }, { seq }) => ({ items: [...items, seq] }),
    sequence: ({ seq }) => seq,
  }).subscribe(({ status, data }) => {
    app.shown = { status, items: data?.items };
    if (data?.items.some((item, index) => item !== index + 1)) app.impossible.push(data.items);
  });
}

export default {
  async 'a live value ends equal to the server in a late tab, a frozen one, and after the leader has closed'(context) {
    const list = serveList(context);
    const allAreCurrent = (...tabs) => untilAll(tabs, 'shown', list.shown());
    async function openTab() {
      const tab = await context.open();
      await tab.run(showList, context.name);
      return tab;
    }

    const leader = await list.during(openTab);
    await until(() => roleOf(leader), 'leader');
    const second = await list.during(openTab);
    await allAreCurrent(leader, second);
    const late = await list.during(openTab);
    await allAreCurrent(leader, second, late);

    await freeze(late);
    list.write();
    await allAreCurrent(leader, second);
    await late.resume();
    await allAreCurrent(late);

    await list.during(list.cut);
    await allAreCurrent(leader, second, late);

    await list.during(leader.close);
    await allAreCurrent(second, late);

    const next = (await roleOf(second)) === 'leader' ? second : late;
    await list.during(() => freeze(next));
    await allAreCurrent(next === second ? late : second);
    await next.resume();
    await allAreCurrent(second, late);

    deepStrictEqual(await readAll([second, late], 'impossible'), [[], []]);
  },
};
