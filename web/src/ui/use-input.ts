import { useEffect, useRef, type RefObject } from 'react';

/** For an input that shows `text` whenever that changes, except while it is being typed in, where the caret would jump. */
export function useInputShowing(text: string): RefObject<HTMLInputElement | null> {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) input.current.value = text;
  }, [text]);
  return input;
}
