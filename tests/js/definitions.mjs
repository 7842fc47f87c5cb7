// A network test runs this on a node of `dev`. The definitions must cover each of our RPC methods, and
// each field of its reply.

import assert from "node:assert/strict";
import { account, connect } from "../../examples/polkadot-js/chain.mjs";
import { definitions } from "../../examples/polkadot-js/definitions.mjs";

const api = await connect(process.argv[2]);
const { methods } = await api.rpc("rpc_methods");
const defined = Object.entries(definitions.rpc).flatMap(([section, all]) =>
	Object.entries(all).map(([name, definition]) => ({ section, name, ...definition })),
);
const names = defined.flatMap(({ section, name, pubsub }) =>
	(pubsub?.slice(1) ?? [name]).map((it) => `${section}_${it}`),
);
const ours = methods.filter((method) => /^(weightedVoting|weightedClaims|finalityRecovery)_/.test(method));
assert.deepEqual(names.toSorted(), ours.toSorted());

const at = (await api.rpc.chain.getBlockHash()).toHex();
const given = { account: account("//Alice").address, at, id: 0 };
for (const { section, name, params, pubsub } of defined) {
	const method = api.rpc[section][name];
	if (pubsub) {
		const round = (await new Promise((resolve) => method(resolve))).toJSON();
		const like = name === "subscribeConfirmed" ? "weightedVoting_confirmed" : "weightedVoting_round";
		assert.deepEqual(Object.keys(round), Object.keys(await api.rpc(like)), name);
		continue;
	}
	const values = params.map((param) => given[param.name] ?? null);
	const [raw, decoded] = await Promise.all([api.rpc(`${section}_${name}`, ...values), method(...values)]);
	// Without `at`, a block may come between the two.
	const comparable = params.length > 0 ? (reply) => reply : (reply) => Object.keys(reply).sort();
	assert.deepEqual(comparable(decoded.toJSON()), comparable(raw), name);
}
await api.disconnect();
