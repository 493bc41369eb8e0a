<script setup lang="ts">
import { useValue } from 'belfry/vue';
import { watchBells } from './socket';

const props = defineProps<{ query: string }>();
const bells = useValue(() => watchBells(props.query), [], { pauseWhenDeactivated: true });
</script>

<template>
  <ul>
    <li v-for="bell in bells" :key="bell.name">{{ bell.name }} × {{ bell.strokes }}</li>
  </ul>
</template>
