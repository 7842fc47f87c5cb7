// @ts-check
// Reads profiles, follows rounds, decodes a block and its events, and doubles δ by sudo as Alice.
// Usage: node examples/polkadot-js/tour.mjs [ws://127.0.0.1:9944]

import { account, connect, send } from "./chain.mjs";

const api = await connect(process.argv[2] ?? "ws://127.0.0.1:9944");

for (const { account, profile, weight, status } of await api.rpc.weightedVoting.profiles()) {
	console.log(`profile ${account} ${profile} weighs ${weight} (${status})`);
}

// The runtime API is in the metadata, so it works on a node without our RPC. Its numbers are × 10¹⁸.
const decimal = (/** @type {bigint} */ parts) =>
	`${parts / 10n ** 18n}.${`${parts % 10n ** 18n}`.padStart(18, "0")}`;
const { parameters } = await api.call.weightedVotingApi.settings();
const [first] = await api.call.weightedVotingApi.profiles(null, 1);
console.log(
	`by metadata alone: delta ${decimal(parameters.delta.toBigInt())}, a profile ${decimal(first.profile.toBigInt())}`,
);

await new Promise((resolve, reject) => {
	let seen = 0;
	const subscription = api.rpc.weightedVoting.subscribeRounds((/** @type {any} */ round) => {
		const approvals = round.votes.filter((/** @type {any} */ member) => member.vote.eq("approve")).length;
		const outcome = round.committed.isTrue ? "committed" : "rejected";
		console.log(`round ${round.round} ${outcome} with ${approvals} of ${round.votes.length}`);
		if (++seen === 2) subscription.then((/** @type {() => void} */ unsubscribe) => resolve(unsubscribe()));
	});
	subscription.catch(reject);
});

const hash = await api.rpc.chain.getBlockHash();
const { block } = await api.rpc.chain.getBlock(hash);
for (const { method } of block.extrinsics) {
	console.log(`block ${block.header.number} calls ${method.section}.${method.method}`);
}
for (const { event } of await (await api.at(hash)).query.system.events()) {
	if (event.section === "weightedVoting") console.log(`event ${event.section}.${event.method} ${event.data}`);
}

const doubled = { ...Object.fromEntries(parameters), delta: parameters.delta.toBigInt() * 2n };
await send(api, account("//Alice"), api.tx.sudo.sudo(api.tx.weightedVoting.setParameters(doubled)));
console.log(`delta is now ${(await api.rpc.weightedVoting.parameters()).delta}`);

const { finalized, waiting } = (await api.rpc.finalityRecovery.status()).toJSON();
console.log(`finalized ${finalized}; recovery: ${waiting}`);
await api.disconnect();
