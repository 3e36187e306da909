/** A linked list, because a queue may be a million long. */
export class Queue<Item extends { next: Item | undefined }> {
  head: Item | undefined;
  private tail: Item | undefined;

  push(item: Item): void {
    if (this.tail) {
      // A queue that shares these items may have got here first.
      this.tail.next ??= item;
      this.tail = this.tail.next;
    } else {
      this.head = item;
      this.tail = item;
    }
  }

  drop(): void {
    if (this.head === this.tail) this.tail = undefined;
    this.head = this.tail && this.head?.next;
  }

  /** A copy in constant time. Both must go on to be given equal items, if any. */
  share(): Queue<Item> {
    const copy = new Queue<Item>();
    copy.head = this.head;
    copy.tail = this.tail;
    return copy;
  }
}
