import { fromDismiss } from 'belfry/dom';
import { expect, it } from 'vitest';
import { own } from '../support/helpers';
import { createContainer } from '../support/page';

it("orders an iframe's layers with the page's, and leaves the page's alone on a keystroke in the iframe", async () => {
  const [outer, frame] = createContainer('<p id="outer" hidden></p><iframe></iframe>').children;
  const { body } = frame.contentDocument;
  body.innerHTML = '<p id="first" hidden></p><p id="second" hidden></p>';
  const [first, second] = body.children;
  const closed = [];
  for (const element of [outer, first, second]) {
    own(fromDismiss(element).subscribe(() => (closed.push(element.id), (element.hidden = true))));
  }

  for (const [target, expected] of [
    [document.body, ['first', 'outer', 'second']],
    [body, ['first', 'second']],
  ]) {
    for (const element of [second, outer, first]) await (element.hidden = false);
    while (!target.dispatchEvent(new KeyboardEvent('keydown', { key: 'Escape', bubbles: true, cancelable: true })));
    expect(closed.splice(0)).toEqual(expected);
    await null;
  }
});
