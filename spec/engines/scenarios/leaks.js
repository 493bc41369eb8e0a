import { trackSubscriptions } from 'belfry/debug';
import source from '../../debug/components/kinds.js' with { type: 'text' };
import { createScenarios, passRealTime } from '../../debug/components/scenarios.js';
import { mount, own, sees } from '../page.js';

const socketUrl = `ws://${location.host}/echo`;

function track() {
  const tracker = own(trackSubscriptions({ native: true }));
  return () => tracker.live().map(({ name }) => name);
}

export default {
  ...createScenarios({ source, origin: () => location.origin, pass: passRealTime }),

  async 'a connection ends when the other side ends it, but not while it reconnects'() {
    const names = track();
    const socket = new WebSocket(socketUrl);
    socket.onopen = () => socket.send('"cut"');
    new EventSource('/missing');
    const reconnecting = new EventSource('/events');
    own(() => reconnecting.close());
    let errors = 0;
    reconnecting.onerror = () => errors++;
    await sees(names, ['WebSocket', 'EventSource', 'EventSource']);
    await sees(() => [errors > 1, reconnecting.readyState < 2, names()], [true, true, ['EventSource']]);
  },

  async 'names a line that runs often, and leaves stack traces as long as they were'() {
    const depth = () => new Error().stack.split('\n').length;
    const nested = (levels) => (levels ? nested(levels - 1) + 0 : depth());
    const [before, names, controller] = [nested(20), track(), new AbortController()];
    own(() => controller.abort());
    for (let n = 0; n < 2000; n++) addEventListener('resize', () => {}, { signal: controller.signal });
    await sees(() => [names().length, nested(20) >= before], [2000, true]);
  },

  async 'an observer ends with its last target, and a once listener with its event'() {
    const { a, b } = mount('<p id="a"></p><p id="b"></p>');
    const names = track();
    const observer = new ResizeObserver(() => {});
    for (const element of [a, a, b]) observer.observe(element);
    a.addEventListener('click', (event) => event.stopImmediatePropagation(), { once: true });
    observer.unobserve(a);
    observer.unobserve(a);
    await sees(names, ['ResizeObserver', 'click on p#a']);
    observer.unobserve(b);
    a.click();
    await sees(names, []);
  },

  async 'the wrappers behave as the originals do, and go with the last tracker'() {
    const functions = () => [
      ...[setTimeout, clearInterval, requestAnimationFrame, addEventListener, removeEventListener],
      ...[WebSocket, WebSocket.prototype.constructor, WebSocket.prototype.close, MutationObserver.prototype.observe],
    ];
    const errorOf = (action) => {
      try {
        action();
      } catch ({ name }) {
        return name;
      }
    };
    function behaviour() {
      class Channel extends BroadcastChannel {}
      const [socket, channel] = [new WebSocket(socketUrl), new Channel('leaks')];
      socket.close();
      channel.close();
      return [
        functions().map(({ name, length }) => [name, length]),
        [socket instanceof WebSocket, socket.constructor === WebSocket, channel instanceof Channel, WebSocket.OPEN],
        [
          () => WebSocket(socketUrl),
          () => new WebSocket('ftp://127.0.0.1'),
          () => addEventListener(),
          () => addEventListener.call({}, 'click', String),
          () => addEventListener('click', String, { signal: 1 }),
          () => requestAnimationFrame(1),
          () => new MutationObserver(String).observe(document),
        ].map(errorOf),
      ];
    }
    const [originals, expected] = [functions(), behaviour()];
    own(() => removeEventListener('click', String));
    const changed = () => functions().filter((each, index) => each !== originals[index]).length;
    own(trackSubscriptions({ rxjs: true }));
    await sees(changed, 0);
    const trackers = [1, 2].map(() => own(trackSubscriptions({ native: true })));
    await sees(behaviour, expected);
    trackers[0].dispose();
    await sees(changed, originals.length);
    trackers[1].dispose();
    await sees(changed, 0);
  },
};
