<script>
  import Child from './Child.svelte';

  export let rooms, count, greet;
  export let id = 'a';
  $: last = rooms[id].event;
</script>

{$count} {$last}<Child {greet} />
