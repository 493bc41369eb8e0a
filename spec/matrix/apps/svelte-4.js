// `belfry/svelte` needs Svelte 5, but properties and events are stores by themselves.
import Stores from './Stores.svelte';
import { tell } from './story.js';

export default (target) =>
  tell(target, (props) => {
    const room = new Stores({ target, props });
    return { go: (id) => room.$set({ id }), unmount: () => room.$destroy() };
  });
