<script setup lang="ts">
import { fromRef, useValue } from 'belfry/vue';
import { debounceTime } from 'rxjs';
import { ref } from 'vue';
import BellList from './BellList.vue';
import RingerDialog from './RingerDialog.vue';
import { socket } from './socket';
import { useTower } from './store';
import StrokeTotal from './StrokeTotal.vue';

const tower = useTower();
const pausing = { pauseWhenDeactivated: true };
const status = useValue(socket.status, undefined, pausing);
const ringer = useValue(tower.ringer, undefined, pausing);
const query = useValue(fromRef(() => tower.search).pipe(debounceTime(200)), tower.search, pausing);
const showsTotal = ref(false);
const isEditing = ref(false);
</script>

<template>
  <h1>Bells, rung by {{ ringer }}</h1>
  <input v-model="tower.search" type="search" aria-label="Search" placeholder="Search" />
  <p>
    Connection: <output>{{ status }}</output>
  </p>
  <BellList :query="query" />
  <label><input v-model="showsTotal" type="checkbox" /> Show the total</label>
  <StrokeTotal v-if="showsTotal" :query="query" />
  <p><button @click="isEditing = true">Change the ringer</button></p>
  <RingerDialog v-if="isEditing" :ringer="tower.ringer" @close="isEditing = false" />
</template>
