// The browser's tab, as a figure that remembers uses it.
import { createStore, del, get, set, update } from "idb-keyval";
import type { Tab } from "../lab/files/memory.ts";

const noteKey = () => `seepage:${location.pathname}`;

/** Sandboxed frames have no storage, a full one refuses, and an address may change only so often. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function setFragment(fragment: string): void {
  attempt(() => history.replaceState(null, "", fragment));
}

export function browserTab(): Tab {
  let database: ReturnType<typeof createStore> | undefined;
  const opened = () => (database ??= createStore("seepage", "laboratory"));
  return {
    get fragment() {
      return location.hash;
    },
    set fragment(fragment) {
      setFragment(fragment);
    },
    get note() {
      return attempt(() => sessionStorage.getItem(noteKey())) ?? undefined;
    },
    set note(note) {
      attempt(() => sessionStorage.setItem(noteKey(), note ?? ""));
    },
    store: {
      get: async (key) => get<unknown>(key, opened()),
      set: async (key, value) => set(key, value, opened()),
      delete: async (key) => del(key, opened()),
      update: async (key, change) => update(key, change, opened()),
    },
  };
}
