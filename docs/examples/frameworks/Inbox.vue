<script setup lang="ts">
import type { Property } from 'belfry';
import { useSubscribe, useValue } from 'belfry/vue';
import type { Observable } from 'rxjs';
import { ref } from 'vue';

const props = defineProps<{ unread: Property<number>; notices: Observable<string> | null }>();
const count = useValue(() => props.unread);
const notice = ref('');
useSubscribe(
  () => props.notices,
  (text) => (notice.value = text),
);
</script>

<template>
  <p>
    <button @click="props.unread.set(0)">{{ count }} unread</button>
    <output>{{ notice }}</output>
  </p>
</template>
