import { startProxy } from '../../socket/proxy';

/** The network between a client and the server on `port`. It starts online. */
export async function startNetwork(port, relay = (chunk, link) => link.write(chunk)) {
  let current = relay;
  let resume;
  const [links, abandoned] = [new Set(), []];
  const proxy = await startProxy(port, (chunk, link) => (links.add(link), current(chunk, link)));
  const cut = () => proxy.sockets.forEach((socket) => socket.destroy());
  return {
    url: proxy.url.replace('ws:', 'http:'),
    sockets: proxy.sockets,
    cut,
    /** Cuts the connections so that only `side` notices, 'client' or 'server'. */
    cutOnly(side) {
      for (const link of links) if (link.up === (side === 'client')) abandoned.push(link);
      for (const link of abandoned) link.abandon();
      links.clear();
    },
    /** Lets the other side notice those cuts, as its timeout would. */
    timeOut: () => abandoned.splice(0).forEach((link) => link.cut()),
    goOffline() {
      current = (_, link) => link.cut();
      cut();
    },
    /** Holds all traffic back until `goOnline`. */
    stall() {
      const resumed = new Promise((resolve) => (resume = resolve));
      current = (chunk, link) => resumed.then(() => relay(chunk, link));
    },
    goOnline() {
      current = relay;
      resume?.();
    },
  };
}
