import { outsideZone } from '../zone/zone.js';

/**
 * Lets many members share what `start` sets up for a key, such as one DOM listener for all the shortcuts of a target.
 * `start` is called for a key's first member, and the function that it returns is called when the last has left.
 * What is shared belongs to no member's Zone.js zone, so each member must enter its own.
 *
 * @returns A function that adds a member, and returns the function that removes it.
 */
export function createRegistry<Key extends object, Member>(
  start: (key: Key, members: ReadonlySet<Member>) => () => void,
): (key: Key, member: Member) => () => void {
  const groups = new WeakMap<Key, { members: Set<Member>; stop: () => void }>();
  return (key, member) => {
    const members = groups.get(key)?.members ?? new Set();
    const stop = groups.get(key)?.stop ?? outsideZone(() => start(key, members));
    groups.set(key, { members: members.add(member), stop });
    return () => {
      if (!members.delete(member) || members.size) return;
      groups.delete(key);
      stop();
    };
  };
}
