import { Emitter } from 'belfry';
import { mountInspector } from 'belfry/debug';

/** Frame times over three seconds, with 10,000 subscriptions on 1,000 events and 10,000 raises a second. */
export async function stressInspector() {
  mountInspector();
  const emitters = Array.from({ length: 1000 }, (_, n) => new Emitter({ name: `event ${n}` }));
  for (let n = 0; n < 10_000; n++) emitters[n % 1000].event.subscribe(() => {});
  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now())));
  const start = await nextFrame();
  const frames = [];
  for (let now = start, raised = 0; now < start + 3000;) {
    for (; raised < (now - start) * 10; raised++) emitters[raised % 1000].emit({ id: raised, text: 'value' });
    frames.push(-now + (now = await nextFrame()));
  }
  return { 'frames a second': frames.length / 3, 'longest frame, ms': Math.max(...frames) };
}
