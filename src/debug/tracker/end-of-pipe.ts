/**
 * Follows a chain of operators downstream as far as it is linked. Nothing public in RxJS tells whose pipe an operator
 * subscribes for, long after its user did. Without `destination`, such a subscription is merely listed by itself.
 */
export function endOfPipe(subscriber: object): object {
  const { destination } = subscriber as { destination?: { closed?: boolean } };
  return destination?.closed === false ? endOfPipe(destination) : subscriber;
}
