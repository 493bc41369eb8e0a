<template>
  <p>{{ label }}</p>
</template>

<script setup>
import { useSubscribe } from 'belfry/vue';
import { onMounted } from 'vue';
import { event } from './events.ts';

// Not TypeScript, for which esbuild-loader would drop the map that vue-loader hands it.
const { label = 'Vue' } = defineProps(['label']);
useSubscribe(event('tidy composable'), () => {}); // tidy composable
onMounted(() => {
  event('leak in Vue').subscribe(() => {}); // leak in Vue
});
</script>
