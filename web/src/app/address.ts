import { useMemo, useSyncExternalStore } from 'react';
import { withSearch, type Search } from '../api/client.js';

export type Params = Partial<Record<string, string>>;

interface Address {
  segments: string[];
  params: Params;
  /** This address with some of its parameters changed. */
  with: (changes: Search) => string;
}

export const href = (segments: string[], search?: Search): string =>
  withSearch(`#/${segments.map(encodeURIComponent).join('/')}`, search);

export function go(address: string): void {
  location.hash = address;
}

function subscribe(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function useAddress(): Address {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  return useMemo(() => {
    const [path = '', ...search] = hash.slice(1).split('?');
    const segments = path.split('/').filter(Boolean).map(decode);
    const params = Object.fromEntries(new URLSearchParams(search.join('?')));
    return { segments, params, with: (changes) => href(segments, { ...params, ...changes }) };
  }, [hash]);
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
