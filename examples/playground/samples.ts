export const SAMPLES: Readonly<Record<string, string>> = {
  "Prove a secret": `// Show that you know a secret, without giving it away.
let secret = 0p42
let commitment = poseidon(secret, 0p0)

let proof = prove(commitment: Public) {
    assert_eq(poseidon(secret, 0), commitment)
}

print("commitment:", commitment)
print("verified:", verify_proof(proof))

// The last value goes to the Proof tab.
proof
`,
  "Fibonacci": `fn fib(n) {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

for n in [10, 20, 30, 35] {
    print("fib(" + n + ") =", fib(n))
}
`,
  "Count words": `let counts = {}
for word in "to be or not to be".split(" ") {
    counts[word] = counts.get(word, 0) + 1
}
print(counts)
`,
};
