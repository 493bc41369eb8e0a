import { useReducer } from 'react';

export function useRerender(): () => void {
  return useReducer(() => ({}), {})[1];
}
