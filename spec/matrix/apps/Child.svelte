<script>
  import { onMount } from 'svelte';

  export let greet;
  onMount(greet);
</script>
