import { useSubscribe, useValue } from 'belfry/vue';
import { createApp, createSSRApp, h, onMounted, ref } from 'vue';
import { tell } from './story.js';

const FORMS = [
  (source) => useValue(source, '-'),
  (source) => {
    const text = ref('-');
    useSubscribe(source, (next) => (text.value = next));
    return text;
  },
];

export default async function run(parent) {
  for (const useLast of FORMS) {
    for (const create of [createApp, createSSRApp]) {
      const container = parent.appendChild(document.createElement('div'));
      container.innerHTML = '<p><b>0 -</b><i></i></p>';
      await tell(container, ({ rooms, count, greet }) => {
        const id = ref('a');
        const Child = { setup: () => (onMounted(greet), () => h('i')) };
        const setup = () => {
          const [shown, last] = [useValue(count), useLast(() => rooms[id.value].event)];
          return () => h('p', [h('b', `${shown.value} ${last.value}`), h(Child)]);
        };
        const app = create({ setup });
        app.mount(container);
        return { go: (next) => (id.value = next), unmount: () => app.unmount(), flushesLater: true };
      });
    }
  }
}
