<script>
  import { fromEvent } from 'belfry';
  import { toStore, useSubscribe } from 'belfry/svelte';
  import { onMount, untrack } from 'svelte';
  import Runner from './Runner.svelte';

  let { story } = $props();
  const { sourceOf, hear, watched, childMounted, clicked } = untrack(() => story);
  let id = $state('a');
  let open = $state(false);
  let button = $state();
  const shown = toStore(watched, '-');
  useSubscribe(() => sourceOf(id), (value) => hear(id, value));
  useSubscribe(() => button && fromEvent(button, 'click'), clicked);

  export const go = (next) => (id = next);
  export const toggle = () => (open = !open);
</script>

<p>{$shown}</p>
{#if open}<button bind:this={button}>late</button>{/if}
<Runner setup={() => onMount(childMounted)} />
