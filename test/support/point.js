/** A class with value equality. Its hash is poor on purpose, so that unequal points collide. */
export class Point {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }

  equals(other) {
    return other instanceof Point && other.x === this.x && other.y === this.y;
  }

  hashCode() {
    return this.x + this.y;
  }
}
