import { batch, derive, ObservableList, Property } from 'belfry';
import { fromRef, useProperty, useValue } from 'belfry/vue';
import { createPinia, defineStore, disposePinia, storeToRefs } from 'pinia';
import { describe, expect, it, vi } from 'vitest';
import { nextTick, reactive, ref, shallowRef, triggerRef, watch, watchEffect } from 'vue';
import { logOf, own } from '../support/helpers';
import { takeReports } from '../support/reports';
import { inScope } from './vue-support';

describe('useProperty', () => {
  it('reads and sets the property that a getter selects, even before the flush', async () => {
    const [a, b] = [new Property('a'), new Property('b')];
    const selected = shallowRef(a);
    const [model, seen] = [inScope(() => useProperty(() => selected.value)), []];
    inScope(() => watch(model, (value) => seen.push(value)));
    selected.value = b;
    model.value += '!';
    await nextTick();
    a.set('left');
    await nextTick();
    b.set('later');
    await nextTick();
    expect([a.value, seen]).toEqual(['left', ['b!', 'later']]);
  });

  it('follows a property that is set again after a change in place', () => {
    const list = new Property([1], { equals: () => false });
    const [model, seen] = [inScope(() => useProperty(list)), []];
    inScope(() => watchEffect(() => seen.push(model.value.join()), { flush: 'sync' }));
    list.value.push(2);
    list.set(list.value);
    expect(seen).toEqual(['1', '1,2']);
  });

  it("shows the property's value when it ignores or corrects a write", () => {
    const count = new Property(1, { equals: (a, b) => Math.round(a) === Math.round(b) });
    own(count.subscribe((n) => n > 9 && count.set(9)));
    const model = inScope(() => useProperty(count));
    expect([1.2, 50].map((n) => ((model.value = n), model.value))).toEqual([1, 9]);
  });

  it('keeps the identity of an object, and notifies of a change inside it after triggerRef', () => {
    const [item, property] = [{ tags: 1 }, new Property(null)];
    const [model, log] = [inScope(() => useProperty(property)), logOf(property)];
    model.value = reactive(item);
    model.value = item;
    expect([model.value === item, log.length]).toEqual([true, 2]);
    item.tags++;
    triggerRef(model);
    expect(log.slice(2)).toEqual([{ tags: 2 }]);
  });

  it('refuses what cannot be set', () => {
    for (const wrong of [new Property(1).asReadonly(), ref(1), undefined])
      expect(() => inScope(() => useProperty(wrong))).toThrow('property must be a writable Property');
  });
});

describe('a property in a Pinia store', () => {
  function createStore(property, state = {}) {
    const pinia = createPinia();
    own(() => disposePinia(pinia));
    pinia.state.value = state;
    return defineStore('store', () => ({ value: useProperty(property) }))(pinia);
  }

  it('takes assignments, $patch and $state, and notifies $subscribe', async () => {
    const count = new Property(0);
    const [store, log, mutated] = [createStore(count), logOf(count), vi.fn()];
    store.value = 1;
    store.$patch({ value: 2 });
    store.$patch((state) => state.value++);
    store.$state = { value: 4 };
    storeToRefs(store).value.value = 5;
    await nextTick();
    store.$subscribe(mutated);
    count.set(6);
    await nextTick();
    expect([log, store.$state, mutated.mock.calls.length]).toEqual([[0, 1, 2, 3, 4, 5, 6], { value: 6 }, 1]);
  });

  it('notifies of a $patch that is merged into an object', () => {
    const user = new Property({ name: 'Ann', address: { city: 'Oslo' } });
    const [store, log] = [createStore(user), logOf(derive(user, ({ name, address }) => `${name}, ${address.city}`))];
    store.$patch({ value: { address: { city: 'Rome' } } });
    expect(log).toEqual(['Ann, Oslo', 'Ann, Rome']);
  });

  it("is hydrated from the server's state", () => {
    const [user, sent] = [new Property(null), { name: 'Ann' }];
    createStore(user, { store: { value: sent } });
    expect(user.value).toBe(sent);
  });

  it('outlives the scope that first used the store', async () => {
    const [count, pinia, seen] = [new Property(0), createPinia(), []];
    own(() => disposePinia(pinia));
    const useStore = defineStore('store', () => ({ count: useProperty(count) }));
    inScope((scope) => (useStore(pinia), scope.stop()));
    inScope(() => watchEffect(() => seen.push(useStore(pinia).count)));
    count.set(1);
    await nextTick();
    expect(seen).toEqual([0, 1]);
  });
});

describe('fromRef', () => {
  it('is current without a subscriber, and runs its getter only on demand', () => {
    const count = ref(1);
    const getter = vi.fn(() => ({ count: count.value }));
    const property = fromRef(getter);
    expect(property.value).toBe(property.value);
    property.subscribe().dispose();
    count.value++;
    count.value++;
    expect([getter.mock.calls.length, property.value, 'set' in property]).toEqual([1, { count: 3 }, false]);
  });

  it('notifies of each change at once, and shows a derived property no mix of old and new', () => {
    const count = ref(1);
    const [parity, sums] = [
      logOf(fromRef(() => count.value % 2)),
      logOf(derive([fromRef(count), fromRef(() => count.value * 10)], (a, b) => a + b)),
    ];
    for (const next of [3, 4]) count.value = next;
    expect([parity, sums]).toEqual([
      [1, 0],
      [11, 33, 44],
    ]);
  });

  it('keeps a subscription that outlives the scope where it was made', () => {
    const count = ref(1);
    const log = inScope((scope) => {
      const log = logOf(fromRef(count));
      scope.stop();
      return log;
    });
    count.value++;
    expect(log).toEqual([1, 2]);
  });

  it('throws from value while its getter throws, reports that once, and recovers', async () => {
    const user = shallowRef({ name: 'Ann' });
    const name = fromRef(() => user.value.name);
    const log = logOf(name);
    user.value = null;
    expect(() => name.value).toThrow(TypeError);
    user.value = { name: 'Bo' };
    expect([log, await takeReports()]).toEqual([['Ann', 'Bo'], [expect.any(TypeError)]]);
  });

  it('refuses a plain value', () => {
    expect(() => fromRef(1)).toThrow('source must be a ref or a getter');
  });
});

it("doesn't make an effect that sets a property depend on useProperty's ref", async () => {
  const [volume, preset] = [new Property(0), ref(1)];
  const model = inScope(() => useProperty(volume));
  inScope(() => watchEffect(() => volume.set(preset.value)));
  inScope(() => watchEffect(() => (model.value = preset.value + 1)));
  volume.set(7);
  await nextTick();
  expect(model.value).toBe(7);
});

it('takes useValue as the callback of map', () => {
  const refs = inScope(() => [new Property('a'), new Property('b')].map(useValue));
  expect(refs.map(({ value }) => value)).toEqual(['a', 'b']);
});

it('shows the current value after a batch has set back what was read inside it', () => {
  const [n, list] = [new Property(1), new ObservableList([1])];
  const refs = [n, derive(n, Number), list.items].map((source) => inScope(() => useValue(source)));
  const read = () => refs.map(({ value }) => String(value));
  const inside = batch(() => {
    void [n.set(2), list.set(0, 2)];
    const values = read();
    void [n.set(1), list.set(0, 1)];
    return values;
  });
  expect([inside.join(), read().join()]).toEqual(['2,2,2', '1,1,1']);
});
