import { fromEvent, mapAsync, Scope } from 'belfry';
import { delegate, fromIntersection, fromMediaQuery, fromMutation, fromResize } from 'belfry/dom';
import { hidingNames } from '../../dom/hiding.ts';
import { click, logOf, mount, own, press, sees } from '../page.js';

const idsOf = (...args) => logOf(delegate(...args), ({ element }) => element.id);
const LIST = '<li id="top"><ul><li id="nested"><b id="leaf">leaf</b></li></ul></li>';

export default {
  async 'fromEvent hears keystrokes until its using block ends'() {
    const { field } = mount('<input id="field">');
    const keys = [];
    await click(field);
    {
      using scope = new Scope();
      scope.add(fromEvent(field, 'keydown').subscribe(({ key }) => keys.push(key)));
      await press('a', 'b');
    }
    await press('c');
    await sees(() => [keys, field.value], [['a', 'b'], 'abc']);
  },

  async 'delegate sees into shadow roots, and hears events that do not bubble'() {
    const { deep } = mount(
      '<p id="p"><span id="host"><template shadowrootmode="open"><input id="deep"></template></p>',
    );
    const logs = [idsOf(document, 'p', 'click'), ...['input', 'span', 'p'].map((tag) => idsOf(document, tag, 'focus'))];
    await click(deep);
    await sees(() => logs, [['p'], ['deep'], ['host'], []]);
  },

  async 'delegate runs innermost first, and a link that stops the event spares its row'() {
    const { list, link, text } = mount('<ul id="list"><li id="row"><a id="link">link</a> <b id="text">text</b></ul>');
    const calls = [];
    own(delegate(list, 'li', 'click').subscribe(() => calls.push('row')));
    own(delegate(list, 'a', 'click').subscribe(({ event }) => (calls.push('link'), event.stopPropagation())));
    await click(link);
    await click(text);
    await sees(() => calls, ['link', 'row']);
  },

  async 'delegate takes :scope as an element, a shadow root or a document'() {
    const { list, leaf } = mount(`<ul id="list">${LIST}</ul>`);
    const shadow = document.body.appendChild(document.createElement('div')).attachShadow({ mode: 'open' });
    shadow.innerHTML = LIST;
    const logs = [list, shadow].flatMap((root) =>
      [':scope > li', 'i, :scope li', 'li:not(:scope > li)'].map((selector) => idsOf(root, selector, 'click')),
    );
    logs.push(idsOf(document, ':scope > body > ul', 'click'));
    await click(leaf);
    await click(shadow.getElementById('leaf'));
    await sees(() => logs.map(String), ['top', 'nested', 'nested', 'top', 'nested', 'nested', 'list']);
  },

  async "delegate is unaffected by a form's named fields"() {
    const { form, leaf } = mount(`<form id="form">${hidingNames('input')}<b id="leaf">leaf</b></form>`);
    const logs = [idsOf(document, 'form', 'click'), idsOf(form, ':scope > b', 'click')];
    await click(leaf);
    await sees(() => logs, [['form'], ['leaf']]);
  },

  async 'the observers follow size, visibility, mutations and a media query'() {
    const { box } = mount('<div id="box" style="position: fixed; top: -99px; width: 10px; height: 10px"></div>');
    const logs = [
      logOf(fromResize(box), ({ contentRect }) => contentRect.width),
      logOf(fromIntersection(box), ({ isIntersecting }) => isIntersecting),
      logOf(fromMutation(box), ({ attributeName }) => attributeName),
      logOf(fromMediaQuery('(min-width: 1px)')),
    ];
    await sees(() => logs, [[10], [false], [], [true]]);
    box.style.cssText = 'width: 20px; height: 10px';
    await sees(() => logs, [[10, 20], [false, true], ['style'], [true]]);
  },

  async 'mapAsync aborts a stale fetch, which is no error'() {
    const { button } = mount('<button id="button">load</button>');
    const log = [];
    const load = async (_, signal) => (await fetch('/missing', { signal })).status;
    const options = { mode: 'switch', onBusy: (busy) => log.push(busy), onError: (error) => log.push(`${error}`) };
    own(
      fromEvent(button, 'click')
        .pipe(mapAsync(load, options))
        .subscribe((status) => log.push(status)),
    );
    button.click();
    button.click();
    await sees(() => log, [true, 404, false]);
  },
};
