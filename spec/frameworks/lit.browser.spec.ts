import { derive, Lifecycle, Property } from 'belfry';
import { ScopeController, ValueController } from 'belfry/lit';
import { LitElement } from 'lit';
import { map, Subject } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { createEmitter } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';

function create(Class) {
  customElements.define(`x-${crypto.randomUUID()}`, Class);
  return new Class();
}

const kinds = {
  ScopeController: (event) =>
    class extends LitElement {
      controller = new ScopeController(this, (scope) => scope.add(event.subscribe()));
    },
  'ScopeController, whose setup returns the subscription,': (event) =>
    class extends LitElement {
      controller = new ScopeController(this, () => event.subscribe());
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

it('keeps an event active under an inline pipe, and drops the value of a pipe that was swapped', async () => {
  const activate = vi.fn();
  const source = createEmitter({ activate });
  const element = create(
    class extends LitElement {
      pipe = source.event.pipe(map(String));
      inline = new ValueController(this, () => source.event.pipe(map(String)), '-');
      kept = new ValueController(this, () => this.pipe, '-');
    },
  );
  createContainer().append(element);
  await element.updateComplete;
  source.emit(1);
  await element.updateComplete;
  element.pipe = source.event.pipe(map(String));
  expect([element.inline.value, element.kept.value]).toEqual(['1', '-']);

  element.kept.dispose();
  source.emit(2);
  await element.updateComplete;
  expect([element.inline.value, activate.mock.calls.length, source.handlerCount]).toEqual(['2', 1, 1]);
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

it('fails an update as soon as a derived property throws', async () => {
  const user = new Property({ name: 'Ann' });
  const name = derive(user, (user) => user.name);
  const element = createContainer().appendChild(
    create(
      class extends LitElement {
        name = new ValueController(this, name);
        render = () => this.name.value;
      },
    ),
  );
  await element.updateComplete;
  user.set(null);
  await expect(element.updateComplete).rejects.toThrow(TypeError);
  expect(await takeReports()).toHaveLength(1);
  element.remove();
});
