type Listener = (value: never) => void;

/** Typed events. A listener that throws is reported, and disturbs neither the others nor the sender. */
export class Emitter<Events> {
  readonly #listeners = new Map<keyof Events, Set<Listener>>();

  on<Type extends keyof Events>(type: Type, listener: (value: Events[Type]) => void): () => void {
    this.#listeners.set(type, (this.#listeners.get(type) ?? new Set()).add(listener));
    return () => this.off(type, listener);
  }

  off<Type extends keyof Events>(type: Type, listener: (value: Events[Type]) => void): void {
    this.#listeners.get(type)?.delete(listener);
  }

  has(type: keyof Events): boolean {
    return Boolean(this.#listeners.get(type)?.size);
  }

  emit<Type extends keyof Events>(type: Type, value: Events[Type]): void {
    const listeners = this.#listeners.get(type);
    for (const listener of [...(listeners ?? [])]) {
      try {
        // An async listener's failure would otherwise be an unhandled rejection.
        const result: unknown = listeners?.has(listener) && listener(value as never);
        if (result instanceof Promise) result.catch(console.error);
      } catch (error) {
        console.error(error);
      }
    }
  }

  clear(): void {
    this.#listeners.clear();
  }
}
