import { derive, Property, Scope } from 'belfry';
import { fromRef, useDisposable, useElement, useProperty, useScope, useSubscribe, useValue } from 'belfry/vue';
import { createApp, createSSRApp, h, KeepAlive, onMounted, ref, triggerRef } from 'vue';
import { tell } from './story.js';
import { until } from './until.js';

const FORMS = [
  (source) => useValue(source, '-'),
  (source) => {
    const text = ref('-');
    useSubscribe(source, (next) => (text.value = next));
    return text;
  },
];

async function checkStateAndLifetimes(container) {
  const [user, factor, isShown, hasInput] = [new Property({ age: 1 }), ref(10), ref(true), ref(false)];
  const live = new Set();
  const track = (name) => (live.add(name), () => live.delete(name));
  let model;
  const Page = {
    setup() {
      const input = ref();
      model = useProperty(user);
      useDisposable(() => new Scope()).add(track('object'));
      useScope(() => track('scope'), { pauseWhenDeactivated: true });
      useElement(input, (element) => track(element.localName));
      const product = useValue(derive([user, fromRef(factor)], ({ age }, by) => age * by));
      return () => h('p', [product.value, hasInput.value && h('input', { ref: input })]);
    },
  };
  const app = createApp(() => h(KeepAlive, () => (isShown.value ? h(Page) : null)));
  app.mount(container);
  const state = () => [container.textContent, ...live];
  await until('mounted', state, ['10', 'object', 'scope']);
  model.value = { age: 2 };
  factor.value = 100;
  hasInput.value = true;
  await until('set', state, ['200', 'object', 'scope', 'input']);
  model.value.age++;
  triggerRef(model);
  hasInput.value = false;
  await until('changed in place', state, ['300', 'object', 'scope']);
  isShown.value = false;
  await until('deactivated', state, ['', 'object']);
  app.unmount();
  await until('unmounted', state, ['']);
}

export default async function run(parent) {
  await checkStateAndLifetimes(parent.appendChild(document.createElement('div')));
  for (const useLast of FORMS) {
    for (const create of [createApp, createSSRApp]) {
      const container = parent.appendChild(document.createElement('div'));
      container.innerHTML = '<p><b>0 -</b><i></i></p>';
      await tell(container, ({ rooms, count, greet }) => {
        const id = ref('a');
        const Child = { setup: () => (onMounted(greet), () => h('i')) };
        const setup = () => {
          const [shown, last] = [useProperty(count), useLast(() => rooms[id.value].event)];
          return () => h('p', [h('b', `${shown.value} ${last.value}`), h(Child)]);
        };
        const app = create({ setup });
        app.mount(container);
        return { go: (next) => (id.value = next), unmount: () => app.unmount(), flushesLater: true };
      });
    }
  }
}
