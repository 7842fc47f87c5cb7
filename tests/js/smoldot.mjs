// Runs an unchanged smoldot until the standard input closes: `smoldot.mjs OWNER RAW_SPEC`. It is the
// one that the package in the folder OWNER depends on. Each line of the output is a finalized block's
// number and its parent's hash.

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [owner, spec] = process.argv.slice(2);
process.stdin.on("end", () => process.exit()).resume();

const file = createRequire(join(owner, "package.json")).resolve("smoldot");
const smoldot = await import(pathToFileURL(file).href);
const chainSpec = await readFile(spec, "utf8");
let hasFinalized = false;

async function follow(client) {
	const chain = await client.addChain({ chainSpec });
	const method = "chain_subscribeFinalizedHeads";
	chain.sendJsonRpc(JSON.stringify({ jsonrpc: "2.0", id: 0, method, params: [] }));
	while (true) {
		const { params } = JSON.parse(await chain.nextJsonRpcResponse());
		if (!params) continue;
		const number = Number(params.result.number);
		hasFinalized ||= number > 0;
		console.log(number, params.result.parentHash);
	}
}

while (true) {
	const client = smoldot.start({
		maxLogLevel: Number(process.env.SMOLDOT_LOG_LEVEL ?? 3),
		logCallback: (_level, target, line) => console.error(`${target}: ${line}`),
	});
	// Only `terminate` tells why it crashed.
	const error = await follow(client).catch((error) =>
		client.terminate().then(
			() => error,
			(crash) => crash,
		),
	);
	// Version 2 can panic as it connects, on any chain: https://github.com/paritytech/smoldot/issues/3304.
	// One that is still at the genesis has shown nothing yet, and so may start again.
	if (hasFinalized || !error.message.includes("yamux.rs:1736")) throw error;
}
