import { Property } from 'belfry';
import { defineStore } from 'pinia';

export const useTower = defineStore('tower', {
  state: () => ({
    search: '',
    // As a Property, this can be shared with code that doesn't use Vue.
    ringer: new Property('Ann'),
  }),
});
