import { Lifecycle, Property } from 'belfry';
import { ScopeController, ValueController } from 'belfry/lit';
import { LitElement } from 'lit';
import { map, Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { createEmitter } from '../support/helpers';
import { createContainer } from '../support/page';

function create(Class) {
  customElements.define(`x-${crypto.randomUUID()}`, Class);
  return new Class();
}

const kinds = {
  ScopeController: (event) =>
    class extends LitElement {
      controller = new ScopeController(this, (scope) => scope.add(event.subscribe()));
    },
  ValueController: (event) =>
    class extends LitElement {
      controller = new ValueController(this, event);
    },
  Lifecycle: (event) =>
    class extends HTMLElement {
      controller = new Lifecycle((scope) => scope.add(event.subscribe()));
      connectedCallback() {
        this.controller.start();
      }
      disconnectedCallback() {
        this.controller.stop();
      }
    },
};

it.each(Object.entries(kinds))(
  '%s has one subscription while connected, through moves, and none after',
  (_, define) => {
    const [source, a, b] = [createEmitter(), createContainer(), createContainer()];
    const element = create(define(source.event));
    const steps = [
      () => {},
      () => a.append(element),
      () => b.append(element),
      () => element.remove(),
      () => a.append(element),
      () => element.controller.dispose(),
      () => b.append(element),
    ];
    expect(steps.map((step) => (step(), source.handlerCount))).toEqual([0, 1, 1, 0, 1, 0, 0]);
  },
);

it('settles on a getter that pipes inline', async () => {
  const property = new Property(1);
  const element = create(
    class extends LitElement {
      box = new ValueController(this, () => property.pipe(map((n) => ({ n }))));
      render() {
        return this.box.value.n;
      }
    },
  );
  createContainer().append(element);
  await element.updateComplete;
  property.value = 2;
  expect([await element.updateComplete, element.shadowRoot.textContent]).toEqual([true, '2']);
});

it("fails the next update with a stream's error", async () => {
  const source = new Subject();
  const element = create(kinds.ValueController(source));
  createContainer().append(element);
  await element.updateComplete;
  source.error('failure');
  await expect(element.updateComplete).rejects.toBe('failure');
  expect(() => new ValueController(document.body, source)).toThrow(/^host must be a Lit element/);
});
