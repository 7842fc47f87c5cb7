// @ts-check
// Reads profiles, follows a round, and sends `rejoin` as Alice, with no generated descriptors.
// Usage: node examples/polkadot-api/tour.mjs [ws://127.0.0.1:9944]

import { sr25519CreateDerive } from "@polkadot-labs/hdkd";
import { DEV_MINI_SECRET } from "@polkadot-labs/hdkd-helpers";
import { getTxCreator } from "polkadot-api/tx-creator";
import { createWsClient } from "polkadot-api/ws";
import { WebSocket } from "ws";

// Node.js has a WebSocket of its own from version 22.
const websocketClass = /** @type {any} */ (WebSocket);
const client = createWsClient(process.argv[2] ?? "ws://127.0.0.1:9944", { websocketClass });
/** @type {any} Its methods come from the chain's metadata at run time. */
const api = client.getUnsafeApi();

// Decimals are integers × 10¹⁸.
for (const { account, profile } of await api.view.WeightedVoting.profiles_after(undefined, 1000)) {
	console.log(`profile ${account} ${Number(profile) / 1e18}`);
}

await new Promise((resolve, reject) => {
	const subscription = api.event.WeightedVoting.RoundTallied.watch().subscribe({
		next: (/** @type {any} */ { events: [event] }) => {
			if (!event) return;
			console.log(`round ${event.payload.round} ${event.payload.committed ? "committed" : "rejected"}`);
			resolve(subscription.unsubscribe());
		},
		error: reject,
	});
});

const alice = sr25519CreateDerive(DEV_MINI_SECRET)("//Alice");
const signer = getTxCreator(alice.publicKey, "Sr25519", alice.sign);
const { ok, dispatchError } = await api.tx.WeightedVoting.rejoin().createAndSubmit(signer);
console.log(ok ? "rejoined" : `rejoin: ${dispatchError.value.value.type}`);
client.destroy();
