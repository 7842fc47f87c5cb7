// @ts-check
// Prints each block that one client of polkadot-api sees finalized, while others come and go. A node
// that refuses any of them ends the subscriptions of all.
// Usage: node tests/js/polkadot-api.mjs URL. It stops when its standard input closes.

import { createWsClient } from "polkadot-api/ws";
import { WebSocket } from "ws";

const connect = () =>
	createWsClient(process.argv[2] ?? "", { websocketClass: /** @type {any} */ (WebSocket) });

connect().finalizedBlock$.subscribe(({ number }) => console.log(number));
let visitor = connect();
setInterval(() => {
	visitor.destroy();
	visitor = connect();
}, 3_000);
process.stdin.on("end", () => process.exit(0)).resume();
