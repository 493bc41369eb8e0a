import { fromEvent, nextEvent } from 'belfry';
import { fromOutside } from 'belfry/dom';
import { click, drag, dragScrollbar, logOf, mount, moveTo, own, perform, sees, sleep } from '../page.js';

const STYLE = '<style>div { padding: 12px; user-select: none } iframe { height: 60px; border: 0 }</style>';
const PAGE = `${STYLE}<div id="menu"><div id="item">item</div></div><div id="away">away</div><div id="last">last</div>`;

const pressesOf = (inside) => logOf(fromOutside(inside), ({ type, target }) => (type === 'blur' ? type : target.id));

/** Ends with a press that does count, by which time any wrong one would have shown. */
async function seesOnly(log, ...expected) {
  await click(document.getElementById('last'));
  await sees(() => log, [...expected, 'last']);
}

async function addFrame(parent) {
  const frame = Object.assign(document.createElement('iframe'), { srcdoc: '<p id="a">a</p><p id="b">b</p>' });
  await nextEvent(fromEvent(parent.appendChild(frame), 'load'));
  frame.contentDocument.head.innerHTML = '<style>* { margin: 0 }</style>';
  return frame;
}

export default {
  async 'counts a press outside, even one that is stopped, and none inside'() {
    const { menu, item, away } = mount(PAGE);
    const log = pressesOf(menu);
    for (const name of ['pointerdown', 'pointerup']) away.addEventListener(name, (event) => event.stopPropagation());
    await click(item);
    await click(away);
    await seesOnly(log, 'away');
  },

  async 'ignores a drag from inside to outside, and the reverse'() {
    const { menu, item, away } = mount(PAGE);
    const log = pressesOf(menu);
    await drag(item, away);
    await drag(away, item);
    await seesOnly(log);
  },

  async 'ignores the scrollbars of the page and of an element'() {
    const { menu, pane } = mount(`${PAGE}<section id="pane" style="height: 150px; width: 200px; overflow: auto">
      <p style="height: 300px"></p></section><p style="height: 150vh"></p>`);
    const log = pressesOf(menu);
    await dragScrollbar(document.scrollingElement);
    await dragScrollbar(pane);
    await seesOnly(log);
  },

  async 'ignores a press on a scrollbar that scrolls nothing, also on the left, but not one on a border'() {
    const { menu, pane } = mount(`${PAGE}<section id="pane" dir="rtl"></section><style>
      #pane { height: 90px; width: 200px; overflow: scroll; border: 10px solid } ::-webkit-scrollbar { width: 15px }</style>`);
    const log = pressesOf(menu);
    const { left, top } = pane.getBoundingClientRect();
    const pressAt = (x) => perform(['move', { x: Math.round(left + x), y: Math.round(top + 40) }], ['down'], ['up']);
    await sees(() => pane.clientWidth < 200, true);
    // WebKit puts the scrollbar on the system's side, whatever the direction of the text.
    for (const x of [pane.clientLeft > 10 ? 14 : 205, 4, 100]) await pressAt(x);
    await seesOnly(log, 'pane', 'pane');
  },

  async 'goes by where a captured pointer is'() {
    const { menu, item, away, last } = mount(PAGE);
    const log = pressesOf(menu);
    away.onpointerdown = ({ pointerId }) => away.setPointerCapture(pointerId);
    await drag(away, item);
    await drag(away, last);
    await seesOnly(log, 'away');
  },

  async 'is not fooled by a target that is removed in mid-press'() {
    const { menu, item, away, last } = mount(PAGE);
    const log = pressesOf(menu);
    for (const element of [item, away]) element.onpointerdown = () => element.remove();
    await click(item);
    await sees(() => [item.isConnected, log], [false, []]);
    last.before(Object.assign(document.createElement('div'), { id: 'next', textContent: 'moves up' }));
    await click(away);
    await seesOnly(log, 'next');
  },

  async 'takes a portal as a second inside element'() {
    const { menu, item, away: portal } = mount(PAGE);
    const logs = [pressesOf([menu, portal]), pressesOf(() => [menu, null, portal])];
    await click(portal);
    await drag(item, portal);
    await seesOnly(logs[0]);
    await sees(() => logs[1], ['last']);
  },

  async 'sees through open shadow roots and slots'() {
    const { menu, item, slotted, beside } = mount(`${STYLE}<div id="host"><template shadowrootmode="open">
      <div id="menu"><p id="item">item</p><slot></slot></div><p id="beside">beside</p>
      </template><p id="slotted">slotted</p></div><div id="last">last</div>`);
    const log = logOf(fromOutside(menu), (event) => event.composedPath()[0].id);
    for (const element of [item, slotted, beside]) await click(element);
    beside.onpointerdown = ({ pointerId }) => beside.setPointerCapture(pointerId);
    await drag(beside, slotted);
    await seesOnly(log, 'beside');
  },

  async 'counts the focus moving into an iframe outside, and not one inside'() {
    const { menu, item, away } = mount(PAGE);
    const [inner, outer] = [await addFrame(menu), await addFrame(away.attachShadow({ mode: 'open' }))];
    const log = pressesOf(menu);
    await click(inner);
    await sees(() => document.activeElement === inner, true);
    await sleep();
    await click(item);
    await click(outer);
    await sees(() => log, ['blur']);
    await seesOnly(log, 'blur');
  },

  async 'serves an element that lies in an iframe'() {
    const [a, b] = (await addFrame(mount(PAGE).away)).contentDocument.querySelectorAll('p');
    const log = pressesOf(a);
    await click(a);
    await click(b);
    await sees(() => log, ['b']);
  },

  async 'ignores the press that opens the menu, whichever of its events does'() {
    const { menu, away: opener } = mount(PAGE);
    const logs = [];
    for (const name of ['pointerdown', 'mousedown', 'pointerup', 'click']) {
      own(fromEvent(opener, name).subscribe(() => logs.push(pressesOf(menu))));
    }
    await perform(moveTo(opener), ['down']);
    logs.push(pressesOf(menu));
    await perform(['up']);
    await seesOnly(logs[0]);
    await sees(() => logs.map(String), Array(5).fill('last'));
  },
};
