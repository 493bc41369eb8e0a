<script lang="ts">
  import type { Property } from 'belfry';
  import { useSubscribe } from 'belfry/svelte';
  import type { Observable } from 'rxjs';

  let { unread, notices }: { unread: Property<number>; notices: Observable<string> | null } = $props();
  let notice = $state('');
  useSubscribe(() => notices, (text) => (notice = text));
</script>

<p>
  <button onclick={() => unread.set(0)}>{$unread} unread</button>
  <output>{notice}</output>
</p>
