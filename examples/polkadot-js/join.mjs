// @ts-check
// Makes a funded account a validator, with new session keys on its own node, and waits for its
// first vote. The secret phrase comes on standard input, to keep it out of the process list.
// Usage: node examples/polkadot-js/join.mjs ws://OWN-NODE TOKENS < phrase

import { readFileSync } from "node:fs";
import { u8aToHex } from "@polkadot/util";
import { account, connect, send } from "./chain.mjs";

const [url, tokens] = process.argv.slice(2);
if (!url || !/^\d+$/.test(tokens ?? "")) throw new Error("usage: join.mjs ws://OWN-NODE TOKENS < phrase");
const api = await connect(url);
const validator = account(readFileSync(0, "utf8").trim());

if ((await api.query.staking.bonded(validator.address)).isNone) {
	await send(api, validator, api.tx.staking.bond(BigInt(tokens) * 10n ** 12n, "Staked"));
}
// The proof ties the keys to this account, so `author_rotateKeys` alone will not do.
const { keys, proof } = await api.rpc("author_rotateKeysWithOwner", u8aToHex(validator.publicKey));
await send(api, validator, api.tx.session.setKeys(keys, proof));
await send(api, validator, api.tx.staking.validate({ commission: 0, blocked: false }));
console.log(`${validator.address} is a candidate. Waiting for the next era.`);

await new Promise((resolve) =>
	api.rpc.weightedVoting.subscribeRounds((/** @type {any} */ { round, votes }) => {
		const own = votes.find((/** @type {any} */ member) => member.account.eq(validator.address));
		if (own?.vote.eq("approve"))
			resolve(console.log(`It approved round ${round}, with profile ${own.profile}.`));
	}),
);
await api.disconnect();
