<p>{label}</p>

<script lang="ts">
  import { onMount } from 'svelte';
  import { event } from './events.ts';

  interface Props {
    label?: string;
  }

  const { label = 'Svelte' }: Props = $props();
  onMount(() => {
    event('leak in Svelte').subscribe(() => {}); // leak in Svelte
  });
</script>
