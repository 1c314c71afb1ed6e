// Keeps a program, {source, options}, in the browser's storage and in links.

// A tab gets its own program back after a reload, and a new tab gets the latest of any.
const storages = ["sessionStorage", "localStorage"];

/** Stores a value, and reports whether the browser let it. */
export function keep(name, value) {
  return storages.filter((storage) => {
    try {
      window[storage].setItem(`hoare.${name}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }).length > 0;
}

export function kept(name) {
  for (const storage of storages) {
    try {
      const value = JSON.parse(window[storage].getItem(`hoare.${name}`));
      if (value !== null) return value;
    } catch {
      // The storage is switched off, or holds something else under the name.
    }
  }
  return undefined;
}

/** Returns the fragment that holds a program. The source comes last, after its options. */
export const toFragment = ({ source, options }) => `#${new URLSearchParams({ ...options, source })}`;

/** Returns the program that a fragment holds, if any. */
export function fromFragment(fragment) {
  const { source, ...options } = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
  return source === undefined ? undefined : { source, options };
}
