<script setup lang="ts">
import type { Property } from 'belfry';
import { useProperty } from 'belfry/vue';
import { onDeactivated, ref } from 'vue';
import ModalDialog from './ModalDialog.vue';

const props = defineProps<{ ringer: Property<string> }>();
const emit = defineEmits<{ close: [] }>();
const name = useProperty(() => props.ringer);
const isConfirming = ref(false);

// The browser's Back button can leave the page while this dialog is open.
onDeactivated(() => emit('close'));
</script>

<template>
  <ModalDialog label="Ringer" @close="emit('close')">
    <p>
      <label>Name <input v-model="name" /></label>
    </p>
    <button @click="isConfirming = true">Reset…</button>
    <ModalDialog v-if="isConfirming" label="Confirm" @close="isConfirming = false">
      <button @click="ringer.set('Ann')">Reset to Ann</button>
    </ModalDialog>
  </ModalDialog>
</template>
