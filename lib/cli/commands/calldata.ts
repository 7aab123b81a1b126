/** `ach calldata`. */

import { Groth16Error } from "../../groth16/errors.ts";
import { proofFromJson, publicInputsFromJson } from "../../groth16/json.ts";
import { solidityCalldata } from "../../groth16/solidity.ts";
import type { Call } from "../call.ts";
import { Failure } from "../errors.ts";
import { readJsonFile } from "../proof_files.ts";

export function main(call: Call): void {
  const proof = readJsonFile(call, "proof", proofFromJson);
  const publicInputs = readJsonFile(call, "public", publicInputsFromJson);
  try {
    call.terminal.print(solidityCalldata(proof, publicInputs));
  } catch (error) {
    throw error instanceof Groth16Error ? new Failure(error.message) : error;
  }
}
