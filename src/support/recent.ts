/** A map that forgets its oldest entry past a limit. */
export class Recent<Key, Value> extends Map<Key, Value> {
  constructor(private readonly limit: number) {
    super();
  }

  override set(key: Key, value: Value): this {
    if (this.size >= this.limit && !this.has(key)) this.delete(this.keys().next().value as Key);
    return super.set(key, value);
  }
}
