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
const client = smoldot.start({
	maxLogLevel: Number(process.env.SMOLDOT_LOG_LEVEL ?? 3),
	logCallback: (_level, target, line) => console.error(`${target}: ${line}`),
});
const chain = await client.addChain({ chainSpec: await readFile(spec, "utf8") });

const method = "chain_subscribeFinalizedHeads";
chain.sendJsonRpc(JSON.stringify({ jsonrpc: "2.0", id: 0, method, params: [] }));
while (true) {
	const { params } = JSON.parse(await chain.nextJsonRpcResponse());
	if (params) console.log(Number(params.result.number), params.result.parentHash);
}
