<script>
  import Runner from './Runner.svelte';

  let { setup } = $props();
</script>

<svelte:boundary>
  <Runner {setup} />
  {#snippet failed(error)}caught {error.message.split('\n')[0]}{/snippet}
</svelte:boundary>
