<script setup lang="ts">
import { useValue } from 'belfry/vue';
import { computed } from 'vue';
import { watchBells } from './socket';

const props = defineProps<{ query: string }>();
const bells = useValue(() => watchBells(props.query), [], { pauseWhenDeactivated: true });
const total = computed(() => bells.value.reduce((sum, bell) => sum + bell.strokes, 0));
</script>

<template>
  <p>{{ total }} strokes in all</p>
</template>
