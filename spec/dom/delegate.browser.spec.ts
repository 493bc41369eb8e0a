import { delegate, fromIntersection, fromMutation, fromResize } from 'belfry/dom';
import { map } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { logOf, own, throwing } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';
import { hidingNames } from './hiding';

const LIST = '<li id="top"><ul><li id="nested" title=":scope &"><b id="leaf" class="a:scope"></b></li></ul></li>';

/** The id that `selector` gives for a click on `target`. */
function match(root, selector, target = root.querySelector('#leaf')) {
  const ids = logOf(delegate(root, selector, 'click').pipe(map(({ element }) => element.id || element.localName)));
  target.click();
  return ids[0];
}

describe(':scope in a selector of delegate', () => {
  const roots = {
    'an element': () => createContainer(`<ul>${LIST}</ul>`).firstChild,
    'a detached element': () => Object.assign(document.createElement('ul'), { innerHTML: LIST }),
    'a shadow root': () => Object.assign(createContainer().attachShadow({ mode: 'closed' }), { innerHTML: LIST }),
  };

  it.each(Object.keys(roots))('is %s given as the root', (kind) => {
    const expected = {
      ':scope > li': 'top',
      ':SCOPE>li': 'top',
      '& > li': 'top',
      ':scope li': 'nested',
      ':scope > li > ul > li': 'nested',
      ':scope > b': undefined,
      ':scope': undefined,
      ':scope + * li': undefined,
      'i, :scope > li': 'top',
      ':scope > li, b': 'leaf',
      ':is(:scope > li)': 'top',
      ':is(:scope, i) > li': 'top',
      'li:not(:scope > li)': 'nested',
      '[title=":scope &"]': 'nested',
      ":scope [title=':scope &']": 'nested',
      '.a\\:scope': 'leaf',
    };
    const root = roots[kind]();
    expect(Object.fromEntries(Object.keys(expected).map((each) => [each, match(root, each)]))).toEqual(expected);
  });

  it('follows a root that moves, and is not a sibling of the root', () => {
    const container = createContainer(`<ul></ul><ul>${LIST}</ul><p></p>`);
    const root = container.children[1];
    expect(match(root, ':scope + ul li')).toBe(undefined);
    const ids = logOf(delegate(root, ':scope > li', 'click').pipe(map(({ element }) => element.id)));
    container.lastChild.append(root);
    root.querySelector('b').click();
    expect(ids).toEqual(['top']);
  });

  it('is the root element of a document, as for querySelector', () => {
    createContainer(LIST);
    expect([':scope > body', ':scope li', ':scope > li'].map((each) => match(document, each))).toEqual([
      'body',
      'nested',
      undefined,
    ]);
  });

  it('leaves the rest of a list to look into shadow roots, whose children are not those of the root', () => {
    const outer = createContainer().attachShadow({ mode: 'open' });
    outer.innerHTML = '<div id="host"></div>';
    const inner = Object.assign(outer.firstChild.attachShadow({ mode: 'open' }), { innerHTML: LIST });
    const found = [':scope > *', ':scope > i, li'].map((each) => match(outer, each, inner.querySelector('b')));
    expect(found).toEqual(['host', 'nested']);
  });
});

describe('names that hide the members of a form or a document', () => {
  it('leave delegate unaffected, on the path and as the root', () => {
    const container = createContainer(`<form id="form">${hidingNames('input')}<b id="leaf"></b></form>`);
    const [form, leaf] = [container.firstChild, container.querySelector('b')];
    const logs = [
      [container, 'form'],
      [container, ':scope > form'],
      [form, 'b'],
      [form, ':scope > b'],
    ].map(([root, selector]) => logOf(delegate(root, selector, 'click').pipe(map(({ element }) => element.id))));
    leaf.click();
    leaf.click();
    expect(logs.map(String)).toEqual(['form,form', 'form,form', 'leaf,leaf', 'leaf,leaf']);
  });

  it('leave delegate unaffected in a document', () => {
    const { contentDocument } = createContainer('<iframe></iframe>').firstChild;
    const { body } = contentDocument;
    body.innerHTML = `${hidingNames('img')}<b id="leaf"></b>`;
    const found = [contentDocument, body].flatMap((root) =>
      ['b', ':scope b'].map((selector) => match(root, selector, body.lastChild)),
    );
    expect(found).toEqual(['leaf', 'leaf', 'leaf', 'leaf']);
  });

  it('do not make a form the target of an event that does not bubble', () => {
    const root = createContainer().attachShadow({ mode: 'open' });
    root.innerHTML = `<form>${hidingNames('input')}</form>`;
    const logs = ['form', 'input'].map((selector) => logOf(delegate(root, selector, 'focus')));
    root.querySelector('input').dispatchEvent(new FocusEvent('focus'));
    expect(logs.map(({ length }) => length)).toEqual([0, 1]);
  });

  it('leave the observers unaffected', async () => {
    const form = createContainer(`<form>${hidingNames('input')}</form>`).firstChild;
    const logs = [fromResize, fromIntersection, fromMutation].map((observe) => logOf(observe(form)));
    form.title = 'changed';
    await expect.poll(() => logs.map(([entry]) => entry?.target === form)).toEqual([true, true, true]);
  });

  it("include a custom element's own property", () => {
    const root = createContainer('<search-box id="box"></search-box>');
    root.firstChild.matches = ['a result'];
    expect(match(root, 'search-box', root.firstChild)).toBe('box');
  });
});

describe('the delegates of one root', () => {
  /** Subscribes each `[selector, action]` in turn, clicks the link, and returns who was notified. */
  function clickLink(delegates, prepare = (root) => root) {
    const root = createContainer('<li><a><b></b></a></li>');
    const calls = [];
    prepare(root);
    const subscriptions = delegates.map(([selector, action]) =>
      own(
        delegate(root, selector, 'click').subscribe(({ event }) => {
          calls.push(selector);
          action?.(event, subscriptions, root);
        }),
      ),
    );
    root.querySelector('b').click();
    return calls;
  }

  it('run innermost first, and in the order of subscription on one element', () => {
    expect(clickLink([['li'], ['a'], ['b'], ['li a']])).toEqual(['b', 'a', 'li a', 'li']);
  });

  it('stop at the element with stopPropagation, and at once with stopImmediatePropagation', () => {
    const stoppedBy = (name) => clickLink([['li'], ['a', (event) => event[name]()], ['li a']]);
    expect(['stopPropagation', 'stopImmediatePropagation'].map(stoppedBy)).toEqual([['a', 'li a'], ['a']]);
  });

  it("all run after a listener on the root has stopped the event, and leave the event's methods as they were", () => {
    let seen;
    const stopAtRoot = (root) => root.addEventListener('click', (event) => (seen = event).stopPropagation());
    expect(clickLink([['li'], ['a']], stopAtRoot)).toEqual(['a', 'li']);
    expect(seen.stopPropagation).toBe(Event.prototype.stopPropagation);
  });

  it('go on after one throws or removes the row, and skip one that is disposed or added meanwhile', async () => {
    const change = (_, subscriptions, root) => {
      subscriptions[1].dispose();
      own(delegate(root, 'li', 'click').subscribe(throwing('added')));
      root.replaceChildren();
    };
    expect(clickLink([[':scope > li'], ['li'], ['a', throwing('failed')], ['b', change]])).toEqual([
      'b',
      'a',
      ':scope > li',
    ]);
    expect(await takeReports()).toEqual(['failed']);
  });
});

it('delegate gets any event once, whether or not it bubbles', () => {
  const root = createContainer('<p><b></b></p>');
  const logs = ['p', 'b'].map((selector) =>
    logOf(delegate(root, selector, 'picked').pipe(map(({ event }) => event.bubbles))),
  );
  for (const bubbles of [false, true]) root.querySelector('b').dispatchEvent(new Event('picked', { bubbles }));
  expect(logs).toEqual([[true], [false, true]]);
});
