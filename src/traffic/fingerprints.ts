/** A set of names, such as those of finished sessions. It keeps a 64-bit fingerprint of each, outside the heap. */
export class Fingerprints {
  /** Pairs of halves; a low half of 0 marks a free slot. */
  private slots = new Int32Array(2 * 1024);
  private size = 0;

  add(name: string | null): void {
    if (++this.size * 3 > this.slots.length) this.grow();
    this.put(hash(name, HIGH), hash(name, LOW) | 1);
  }

  has(name: string | null): boolean {
    return this.slots[this.find(hash(name, HIGH), hash(name, LOW) | 1) + 1] !== 0;
  }

  private put(high: number, low: number): void {
    const at = this.find(high, low);
    this.slots[at] = high;
    this.slots[at + 1] = low;
  }

  /** The slot that holds the fingerprint, or the free one where it belongs. */
  private find(high: number, low: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let at = (high << 1) & mask;
    while (slots[at + 1] !== 0 && (slots[at] !== high || slots[at + 1] !== low)) at = (at + 2) & mask;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 2) if (old[at + 1]) this.put(old[at] ?? 0, old[at + 1] ?? 0);
  }
}

/** Odd multipliers with well-mixed bits, one for each half. */
const HIGH = 0x9e3779b1;
const LOW = 0x85ebca6b;

function hash(text: string | null, multiplier: number): number {
  if (text === null) return 0;
  let value = multiplier;
  for (let at = 0; at < text.length; at++) {
    value = Math.imul(value ^ text.charCodeAt(at), multiplier);
    value ^= value >>> 15;
  }
  return value;
}
