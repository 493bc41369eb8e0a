<script setup lang="ts">
import { fromDismiss } from 'belfry/dom';
import { useElement } from 'belfry/vue';
import { useTemplateRef } from 'vue';

defineProps<{ label: string }>();
const emit = defineEmits<{ close: [] }>();

useElement(useTemplateRef('panel'), (panel, scope) => {
  panel.focus();
  scope.add(fromDismiss(panel).subscribe(() => emit('close')));
});
</script>

<template>
  <Teleport to="body">
    <div class="backdrop">
      <section ref="panel" role="dialog" :aria-label="label" tabindex="-1"><slot /></section>
    </div>
  </Teleport>
</template>
