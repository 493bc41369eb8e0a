import { Emitter } from 'belfry';

export const event = (name: string) => (emitters[name] ??= new Emitter({ name })).event;

const emitters: Record<string, Emitter> = {};
