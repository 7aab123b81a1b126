import { Buffer } from "node:buffer";
import { load, serve } from "./serve.mjs";

const [solc, { createEVM }] = load("solc", "@ethereumjs/evm");

function compile(content, optimize) {
  const outputSelection = {
    "*": { "*": ["evm.deployedBytecode.object", "evm.methodIdentifiers"] },
  };
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify({
    language: "Solidity",
    sources: { "verifier.sol": { content } },
    settings: { optimizer: { enabled: optimize }, outputSelection },
  })));
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
  const { deployedBytecode, methodIdentifiers } = contracts["verifier.sol"].Groth16Verifier.evm;
  const [[signature, selector]] = Object.entries(methodIdentifiers);
  return { code: deployedBytecode.object, signature, selector };
}

/** Arrays of fixed length are passed as their words, one after another. */
async function run({ code, selector }, words) {
  const data = selector + words.map((word) => BigInt(word).toString(16).padStart(64, "0")).join("");
  const { exceptionError, returnValue } = await (await createEVM()).runCode({
    code: Buffer.from(code, "hex"),
    data: Buffer.from(data, "hex"),
    gasLimit: 5_000_000n,
  });
  if (exceptionError) throw new Error(exceptionError.error);
  return BigInt(`0x${Buffer.from(returnValue).toString("hex")}`) === 1n;
}

await serve((name) => ({ compile, run })[name]);
