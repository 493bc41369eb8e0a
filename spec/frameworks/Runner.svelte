<script>
  let { setup } = $props();
  // svelte-ignore state_referenced_locally
  const store = setup();
</script>

{$store}
