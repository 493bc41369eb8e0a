<script>
  import { toStore } from 'belfry/svelte';

  const { create } = $props();
  // svelte-ignore state_referenced_locally
  const live = toStore(create());
</script>

<p>{#each [$live.status, ...$live.data] as text}<b>{text}</b>{/each}</p>
