const CHUNK_BITS = 14;
const CHUNK = 1 << CHUNK_BITS;
const FULLEST = 0.75;

/**
 * Numbers tuples of four integers from 0, in the order they are met. Equal numbers mean equal tuples.
 *
 * A part may be the number of an earlier tuple. A new term is built from the inside out, so that most tuples come
 * straight after their newest part. Those are found there, and only the others need the hash table.
 */
export class Tuples {
  size = 0;
  /** Outside the heap, and in chunks so that nothing large is ever copied. */
  private readonly chunks = [new Int32Array(16)];
  /** Open addressing. The low bits of an entry are a tuple's number plus one, and the rest are those of its hash. */
  private index = new Int32Array(16);
  private indexed = 0;
  private idMask = 0xffff;
  private largestPart = -1;

  get bytes(): number {
    return 4 * this.size * Int32Array.BYTES_PER_ELEMENT + this.index.byteLength;
  }

  /** The array that holds a tuple's parts, from `offsetOf(id)` on. */
  chunkOf(id: number): Int32Array {
    return this.chunks[id >>> CHUNK_BITS] as Int32Array;
  }

  offsetOf(id: number): number {
    return (id & (CHUNK - 1)) << 2;
  }

  idOf(a: number, b: number, c: number, d: number): number {
    const newest = Math.max(a, b, c, d);
    if (newest > this.largestPart) {
      this.largestPart = newest;
      if (newest === this.size - 1) return this.append(a, b, c, d);
    } else if (newest >= 0 && newest + 1 < this.size && this.is(newest + 1, a, b, c, d)) return newest + 1;
    const { index, idMask } = this;
    const code = hash(a, b, c, d);
    let slot = code & (index.length - 1);
    for (let entry = index[slot] as number; entry !== 0; entry = index[slot] as number) {
      if (((entry ^ code) & ~idMask) === 0 && this.is((entry & idMask) - 1, a, b, c, d))
        return (entry & idMask) - 1;
      slot = (slot + 1) & (index.length - 1);
    }
    if (this.size >= idMask || this.indexed >= FULLEST * index.length) {
      this.grow();
      return this.idOf(a, b, c, d);
    }
    this.indexed++;
    index[slot] = (code & ~idMask) | (this.size + 1);
    return this.append(a, b, c, d);
  }

  private is(id: number, a: number, b: number, c: number, d: number): boolean {
    const chunk = this.chunkOf(id);
    const at = this.offsetOf(id);
    return chunk[at] === a && chunk[at + 1] === b && chunk[at + 2] === c && chunk[at + 3] === d;
  }

  private append(a: number, b: number, c: number, d: number): number {
    const { chunks, size } = this;
    const first = chunks[0] as Int32Array;
    if (size < CHUNK && 4 * size === first.length) {
      chunks[0] = new Int32Array(16 * size);
      chunks[0].set(first);
    } else if (size >>> CHUNK_BITS === chunks.length) chunks.push(new Int32Array(4 * CHUNK));
    const chunk = this.chunkOf(size);
    const at = this.offsetOf(size);
    chunk[at] = a;
    chunk[at + 1] = b;
    chunk[at + 2] = c;
    chunk[at + 3] = d;
    return this.size++;
  }

  /** Makes room for more entries, or for larger numbers in them. */
  private grow(): void {
    const isIndexed = new Uint8Array(this.size);
    for (const entry of this.index) if (entry !== 0) isIndexed[(entry & this.idMask) - 1] = 1;
    while (this.idMask < Math.min(8 * this.size, 2 ** 31 - 1)) this.idMask = 2 * this.idMask + 1;
    const index = new Int32Array(this.index.length * (this.indexed >= FULLEST * this.index.length ? 2 : 1));
    for (let id = 0; id < this.size; id++) {
      if (!isIndexed[id]) continue;
      const chunk = this.chunkOf(id);
      const at = this.offsetOf(id);
      const code = hash(chunk[at] ?? 0, chunk[at + 1] ?? 0, chunk[at + 2] ?? 0, chunk[at + 3] ?? 0);
      let slot = code & (index.length - 1);
      while (index[slot] !== 0) slot = (slot + 1) & (index.length - 1);
      index[slot] = (code & ~this.idMask) | (id + 1);
    }
    this.index = index;
  }
}

function hash(a: number, b: number, c: number, d: number): number {
  return mix(mix(mix(mix(0, a), b), c), d);
}

function mix(sum: number, part: number): number {
  const product = Math.imul(sum + part, 0x9e3779b1);
  return product ^ (product >>> 15);
}
