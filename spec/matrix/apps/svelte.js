import { mount, unmount } from 'svelte';
import Room from './Room.svelte';
import { tell } from './story.js';

export default (target) =>
  tell(target, (props) => {
    const room = mount(Room, { target, props });
    return { go: room.go, unmount: () => unmount(room), flushesLater: true };
  });
