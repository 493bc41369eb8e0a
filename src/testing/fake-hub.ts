import type { ObservableInput } from 'rxjs';
import { checkFunction, checkString, isObject, refuse } from '../errors/arguments.js';
import { Hub, type HubOptions } from '../socket/hub/hub.js';
import type {
  ArgumentsOf,
  Handler,
  HubContract,
  MethodCall,
  NameOf,
  ResultOf,
  UntypedContract,
} from '../socket/hub/types.js';
import { FakeAdapter } from './fake-adapter.js';

/**
 * The fake server's methods, by name. A streaming method returns an array, an async iterable or an Observable.
 * @inline
 */
type FakeMethods<Contract> = {
  [Name in NameOf<Contract, 'methods'>]?: Handler<
    ArgumentsOf<Contract, 'methods', Name>,
    AnyIfVoid<ResultOf<Contract, 'methods', Name>>
  >;
} & {
  [Name in Exclude<NameOf<Contract, 'streams'>, NameOf<Contract, 'methods'>>]?: Handler<
    ArgumentsOf<Contract, 'streams', Name>,
    ObservableInput<ResultOf<Contract, 'streams', Name>>
  >;
};

/**
 * A method without a result may return anything, as a callback that returns `void` may.
 * @inline
 */
type AnyIfVoid<Result> = [Result] extends [void] ? unknown : Result;

/** @inline */
type StreamCall<Contract> = MethodCall<{ methods: Contract extends { streams?: infer Streams } ? Streams : object }>;

/** A hub, and the controls of the fake server behind it. The functions can be destructured. */
export interface FakeHub<Contract = UntypedContract> {
  readonly hub: Hub<Contract>;
  /** Every call that the server has received, as `[method, ...args]`. It includes joins, leaves and streams. */
  readonly calls: (MethodCall<Contract> | StreamCall<Contract>)[];
  /** Sends an event to the hub at once. It is lost while there is no connection. */
  readonly emit: <Name extends NameOf<Contract, 'events'>>(
    name: Name,
    ...args: ArgumentsOf<Contract, 'events', Name>
  ) => void;
  /** Cuts the connection, and refuses new ones until `connect()`. */
  readonly disconnect: () => void;
  /** Accepts connections again. A hub that is waiting for its next attempt reconnects at once. */
  readonly connect: () => void;
}

/**
 * Returns a real `Hub` whose server is in memory, for tests. It works under fake timers.
 *
 * @param methods They answer the hub's calls. One that throws causes a `remote` error, and a missing one returns nothing.
 *
 * @example
 * ```ts
 * import { fakeHub } from 'belfry/testing';
 *
 * interface Chat {
 *   events: { said(text: string): void };
 *   methods: { Say(text: string): number };
 * }
 *
 * const { hub, emit } = fakeHub<Chat>({ Say: (text) => text.length });
 * hub.event('said').subscribe((text) => console.log(text));
 * emit('said', 'hello'); // → hello
 * console.log(await hub.invoke('Say', 'hi')); // → 2
 * hub.dispose();
 * ```
 */
export function fakeHub<Contract extends HubContract = UntypedContract>(
  methods: NoInfer<FakeMethods<Contract>> = {},
  options?: HubOptions,
): FakeHub<Contract> {
  if (!isObject(methods)) refuse('methods', 'an object of functions', methods);
  for (const [name, method] of Object.entries(methods))
    if (method !== undefined) checkFunction(method, `methods.${name}`);
  const adapter = new FakeAdapter(methods);
  const hub = new Hub<Contract>(adapter, options);
  return {
    hub,
    calls: adapter.calls as unknown as MethodCall<Contract>[],
    emit(name, ...args) {
      checkString(name, 'name');
      adapter.emit(name, args);
    },
    disconnect() {
      adapter.isReachable = false;
      adapter.cut();
    },
    connect() {
      adapter.isReachable = true;
      if (!adapter.isConnected()) hub.reconnect();
    },
  };
}
