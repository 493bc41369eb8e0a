<script>
  import { fromEvent } from 'belfry';
  import { useSubscribe } from 'belfry/svelte';

  let { text, heard } = $props();
  useSubscribe(() => fromEvent(input, 'input'), () => heard(suffix));
  useSubscribe(() => text, (value) => heard(`${input.localName} ${value}${suffix}`));
  // Not state, and declared after its use: neither is there until the component has mounted.
  let input;
  const suffix = '!';
</script>

<input bind:this={input} bind:value={$text} />
