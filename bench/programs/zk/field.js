// The twin of field.ach, on BigInts.
const ORDER = 21888242871839275222246405745257275088548364400416034343698204186575808495617n;

function add(a, b) {
  const sum = a + b;
  return sum >= ORDER ? sum - ORDER : sum;
}

function run(rounds) {
  let x = 3n, key = 7n;
  for (let i = 0; i < rounds; i++) {
    const t = add(x, key);
    const square = t * t % ORDER;
    x = square * square % ORDER * t % ORDER;
    key = add(key, 1n);
  }
  return x;
}

console.log(`Field(${run(3000000)})`);
