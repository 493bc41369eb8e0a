import { delegate, fromIntersection, fromMutation, fromResize } from 'belfry/dom';
import { map } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { logOf } from '../support/helpers';
import { createContainer } from '../support/page';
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
