import { fromEvent } from 'belfry';
import { describe, expect, it } from 'vitest';
import { logOf, own } from '../support/helpers';

function render(html) {
  const root = document.body.appendChild(document.createElement('div'));
  own(() => root.remove());
  root.innerHTML = html;
  return root;
}

describe('fromEvent in a page', () => {
  it.each([
    ['NodeList', (root) => root.querySelectorAll('button')],
    ['live HTMLCollection', (root) => root.children],
  ])('listens to each element of a %s, and detaches from one that has left it', (_, find) => {
    const [root, calls] = [render('<button id="a"></button><button id="b"></button>'), []];
    const [a, b] = root.children;
    const subscription = fromEvent(find(root), 'click').subscribe(({ target }) => calls.push(target.id));
    b.click();
    a.click();
    a.remove();
    subscription.dispose();
    a.click();
    b.click();
    expect(calls).toEqual(['b', 'a']);
  });

  it.each([
    ['select', '<select><option></option><option></option></select>', (root) => root.firstChild],
    ['select without options', '<select></select>', (root) => root.firstChild],
    ['form', '<form><input name="on"><input name="length"></form>', (root) => root.firstChild],
    ['window', '<iframe></iframe>', () => window],
  ])('takes a %s for one target, alone and in a list', (_, html, find) => {
    const target = find(render(html));
    const logs = [logOf(fromEvent(target, 'ping')), logOf(fromEvent([target], 'ping'))];
    const event = new Event('ping');
    target[0]?.dispatchEvent(new Event('ping'));
    target.dispatchEvent(event);
    expect(logs.map((log) => log.map((value) => value === event))).toEqual([[true], [true]]);
  });

  it("doesn't listen to the fields of a form when one of them hides its method", () => {
    const form = render('<form><input name="addEventListener"></form>').firstChild;
    expect(() => fromEvent(form, 'submit')).toThrow(/^target must be/);
  });
});
