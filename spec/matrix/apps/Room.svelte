<script>
  import { toStore, useSubscribe } from 'belfry/svelte';
  import Child from './Child.svelte';

  let { rooms, count, greet } = $props();
  let id = $state('a');
  let last = $state('-');
  const shown = toStore(count);
  useSubscribe(() => rooms[id].event, (text) => (last = text));

  export const go = (next) => (id = next);
</script>

{$shown} {last}<Child {greet} />
