/** Disjoint sets of the numbers below a count. A set is known by its least member. */
export class UnionFind {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count);
    for (let member = 0; member < count; member++) this.parents[member] = member;
  }

  find(member: number): number {
    const { parents } = this;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  join(one: number, other: number): number {
    one = this.find(one);
    other = this.find(other);
    return (this.parents[Math.max(one, other)] = Math.min(one, other));
  }
}
