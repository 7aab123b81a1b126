/** Random bodies over the Fields `a`, `b` and `c`, which mean the same in a circuit and outside. */

const VARIABLES = ["a", "b", "c", "xs[0]", "xs[1]", "m.k", "shared"];

export class Bodies {
  #state;

  constructor(seed) {
    this.#state = seed;
  }

  below(count) {
    this.#state = Math.imul(this.#state, 1664525) + 1013904223 >>> 0;
    return (this.#state >>> 8) % count;
  }

  #choose(...options) {
    const option = options[this.below(options.length)];
    return typeof option === "function" ? option() : option;
  }

  body() {
    return `let xs = [a, 0p1]; let m = {k: b}; mut shared = c
      let bump = fn(x) { ${this.#ifOn("x == 0p1", "shared = shared + x", "m.k = x")}; shared }
      ${this.#block(3, false)}; ${this.#block(3, false)}
      return ${VARIABLES.map((name, i) => `${name} * 0p${101 ** i}`).join(" + ")}`;
  }

  #ifOn(condition, yes, no) {
    return `if ${condition} { ${yes} }` + this.#choose("", ` else { ${no} }`);
  }

  #number(depth) {
    if (depth === 0) return this.#choose(...VARIABLES, `0p${this.below(4)}`);
    const next = () => this.#number(this.below(depth));
    return this.#choose(
      () => `(${next()} ${this.#choose("+", "+", "-", "*", "*", "/")} ${next()})`,
      () => `(${next()} + ${next()})`,
      () => `bump(${next()})`,
      () => `(if ${this.#condition(depth - 1)} { ${next()} } else { ${next()} })`,
      () => `xs[if ${this.#condition(0)} { ${this.below(3)} } else { 0 }]`,
    );
  }

  #condition(depth) {
    const number = () => this.#number(this.below(2));
    const small = () => `range_check(${number()}, 4)`;
    const next = () => this.#condition(depth - 1);
    const equality = () => `${number()} ${this.#choose("==", "!=")} ${number()}`;
    const order = () => `${small()} ${this.#choose("<", "<=", ">", ">=")} ${small()}`;
    if (depth === 0) return this.#choose(equality, equality, order);
    return this.#choose(
      () => `(${next()} && ${next()})`,
      () => `(${next()} || ${next()})`,
      () => `!(${next()})`,
      () => `[${next()}][0]`,
      next,
    );
  }

  #block(depth, isInLoop) {
    return Array.from({ length: 1 + this.below(2) }, () => this.#statement(depth, isInLoop))
      .join("; ");
  }

  #statement(depth, isInLoop) {
    const assignment = () => `${this.#choose(...VARIABLES)} = ${this.#number(2)}`;
    if (depth === 0) return assignment();
    const block = (inLoop = isInLoop) => this.#block(depth - 1, inLoop);
    const branch = () => this.#ifOn(this.#condition(this.below(4)), block(), block());
    return this.#choose(
      assignment,
      branch,
      branch,
      () => `if ${this.#condition(1)} { ${block()} } else ${branch()}`,
      () => `for _ in 0..2 { ${block(true)} }`,
      () =>
        `if ${this.#condition(1)} { ${isInLoop ? "continue" : `assert(${this.#condition(1)})`} }`,
      () => `{ mut t = a; let g = fn() { t = t + b }; ${block()}; g(); c = c + t }`,
    );
  }
}
