import { refuse, type Check } from '../errors/arguments.js';

export const checkNames: Check = (value, name) => {
  if (!Array.isArray(value) || !value.every((item) => typeof item === 'string'))
    refuse(name, 'an array of strings', value);
};
