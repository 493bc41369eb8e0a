// From a method such as `on<Name>(name: Name, listener: (event: Events[Name]) => void)`, TypeScript infers only the
// union of all events. It does check a given listener against a given name, so each member of that union can be tried.

/** The narrowest member of `Union` that a listener of `Name` may declare, or `never` if there is none. */
export type NarrowByName<Target, Key extends string, Name, Union> = OneOf<
  Narrowest<Declarable<Target, Key, Name, Union>>
>;

type Declarable<Target, Key extends string, Name, Event> = Event extends unknown
  ? Target extends { [_ in Key]: (name: Name, listener: (event: Event) => void) => unknown }
    ? Event
    : never
  : never;

/** The members of `Union` that are assignable to all the others. */
type Narrowest<Union> = Extract<Union, Intersection<Union>>;

/** Several events may have the same shape. This keeps one of them, so that the editor shows it once. */
type OneOf<Union> = Intersection<Union extends unknown ? () => Union : never> extends () => infer Last ? Last : never;

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
