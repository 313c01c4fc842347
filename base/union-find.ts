/** Disjoint sets of the numbers below a size. The least member stands for its set. */
export class UnionFind {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = new Int32Array(size);
    this.separate(size);
  }

  /** Puts each of the first `count` members in a set of its own. */
  separate(count: number): void {
    for (let member = 0; member < count; member++) this.parents[member] = member;
  }

  find(member: number): number {
    const { parents } = this;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  /** Returns the member that stands for both. */
  join(one: number, other: number): number {
    const oneRoot = this.find(one);
    const otherRoot = this.find(other);
    return (this.parents[Math.max(oneRoot, otherRoot)] = Math.min(oneRoot, otherRoot));
  }
}
