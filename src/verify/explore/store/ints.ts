const CHUNK_BITS = 16;
const CHUNK = 1 << CHUNK_BITS;
const MASK = CHUNK - 1;

/** A growing list of 32-bit integers, outside the heap. It grows by chunks, so that nothing large is ever copied. */
export class Ints {
  length = 0;
  private readonly chunks = [new Int32Array(16)];

  get bytes(): number {
    return this.length * Int32Array.BYTES_PER_ELEMENT;
  }

  at(index: number): number {
    return (this.chunks[index >>> CHUNK_BITS] as Int32Array)[index & MASK] as number;
  }

  set(index: number, value: number): void {
    (this.chunks[index >>> CHUNK_BITS] as Int32Array)[index & MASK] = value;
  }

  push(value: number): void {
    const { chunks, length } = this;
    const first = chunks[0] as Int32Array;
    if (length === first.length && length < CHUNK) {
      chunks[0] = new Int32Array(4 * length);
      chunks[0].set(first);
    } else if (length >>> CHUNK_BITS === chunks.length) chunks.push(new Int32Array(CHUNK));
    this.set(this.length++, value);
  }
}
