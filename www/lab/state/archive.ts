// What is kept of runs, results and sweeps, each under a name of its own, so that neither another
// scenario nor another tab replaces it.

/** As idb-keyval's functions. */
export interface Store {
  get(key: string): Promise<unknown>;
  set(key: string, value: unknown): Promise<void>;
  delete(key: string): Promise<void>;
  /** No other tab comes between the reading and the writing. */
  update(key: string, change: (old: unknown) => unknown): Promise<void>;
}

export function storeInMemory(values = new Map<string, unknown>()): Store {
  const set = (key: string, value: unknown) => Promise.resolve(void values.set(key, value));
  return {
    get: (key) => Promise.resolve(values.get(key)),
    set,
    delete: (key) => Promise.resolve(void values.delete(key)),
    update: (key, change) => set(key, change(values.get(key))),
  };
}

interface Label {
  /** Roughly. */
  bytes: number;
  /** Only the user drops what is dear. The rest can be computed again in moments. */
  isDear: boolean;
  /** Nothing replaces an item of a higher rank. */
  rank?: number;
}

/** From the oldest item to the newest. */
type Index = (Label & { key: string })[];

const INDEX = "index-1";
const CHEAP = { items: 60, bytes: 32_000_000 };

/** A short name for a text: two multiplicative hashes of 32 bits. */
export function digestOf(text: string): string {
  let [a, b] = [0x811c9dc5, text.length];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    a = Math.imul(a ^ code, 0x01000193);
    b = Math.imul(b ^ (b >>> 15) ^ code, 0x85ebca6b);
  }
  return [a, b].map((half) => (half >>> 0).toString(36)).join("-");
}

/** The oldest cheap items, beyond the room that they have. */
function surplusOf(index: Index): Index {
  let [items, bytes] = [0, 0];
  return index
    .filter(({ isDear }) => !isDear)
    .reverse()
    .filter((item) => ++items > CHEAP.items || ((bytes += item.bytes) > CHEAP.bytes && items > 2));
}

export class Archive {
  /** What the store has refused lasts as long as the page. */
  private readonly refused = new Map<string, [value: unknown, label: Label]>();
  /** A reading must see the writings before it. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    public store: Store,
    private readonly onRefusal: () => void,
  ) {}

  /** Private windows and sandboxed frames may have no storage, and the page works without it. */
  get<T>(key: string): Promise<T | undefined> {
    return this.inTurn(async () => (this.refused.get(key)?.[0] ?? (await this.store.get(key))) as T).catch(
      () => undefined,
    );
  }

  /** The newest item whose key starts so. */
  async newest<T>(start: string): Promise<T | undefined> {
    const key = (await this.get<Index>(INDEX))?.findLast((item) => item.key.startsWith(start))?.key;
    return key === undefined ? undefined : this.get<T>(key);
  }

  /** Returns whether it will outlast the page. */
  put(key: string, value: unknown, label: Label): Promise<boolean> {
    const write = async () => {
      const old = ((await this.store.get(INDEX)) as Index | undefined)?.find((item) => item.key === key);
      if ((old?.rank ?? 0) > (label.rank ?? Infinity)) return true;
      await this.store.set(key, value);
      this.refused.delete(key);
      await this.reindex((index) => [...index.filter((item) => item.key !== key), { ...label, key }]);
      return true;
    };
    const refuse = () => {
      this.refused.set(key, [value, label]);
      const cheap = [...this.refused].map(([key, [, label]]) => ({ ...label, key }));
      for (const item of surplusOf(cheap)) this.refused.delete(item.key);
      if (label.isDear) this.onRefusal();
      return false;
    };
    return this.inTurn(() => write().catch(refuse));
  }

  /** Lets an item go when its room is needed, or be replaced by any other. */
  release(key: string): void {
    const released = (index: Index) =>
      index.map((item) => (item.key === key ? { ...item, isDear: false, rank: 0 } : item));
    this.inTurn(() => this.reindex(released)).catch(() => undefined);
  }

  remove(key: string): void {
    this.refused.delete(key);
    this.inTurn(() => this.reindex((index) => index.filter((item) => item.key !== key))).catch(() => undefined);
  }

  /** Drops every item that is not needed, and tries again what the store has refused. */
  async makeRoom(isNeeded: (key: string) => boolean): Promise<void> {
    await this.inTurn(() => this.reindex((index) => index.filter(({ key }) => isNeeded(key)))).catch(() => undefined);
    for (const [key, [value, label]] of [...this.refused]) await this.put(key, value, label);
  }

  /** Deletes what leaves the index. */
  private async reindex(change: (index: Index) => Index): Promise<void> {
    let gone: Index = [];
    await this.store.update(INDEX, (stored) => {
      const before = (stored ?? []) as Index;
      const changed = change(before);
      const surplus = surplusOf(changed);
      const after = changed.filter((item) => !surplus.includes(item));
      const kept = new Set(after.map(({ key }) => key));
      gone = before.filter(({ key }) => !kept.has(key));
      return after;
    });
    for (const { key } of gone) await this.store.delete(key);
  }

  private inTurn<T>(task: () => Promise<T>): Promise<T> {
    const outcome = this.queue.then(task);
    this.queue = outcome.then(Boolean, Boolean);
    return outcome;
  }
}
