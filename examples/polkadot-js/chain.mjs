// @ts-check
// Connecting and sending.

import { ApiPromise, Keyring, WsProvider } from "@polkadot/api";
import { definitions } from "./definitions.mjs";

/**
 * The API is typed `any`, because its methods come from the chain's metadata at run time.
 * @param {string} url
 * @returns {Promise<any>}
 */
export async function connect(url) {
	const provider = new WsProvider(url, false);
	await provider.connect();
	return ApiPromise.create({ provider, noInitWarn: true, throwOnConnect: true, ...definitions }).catch(() => {
		throw new Error(`no node answers at ${url}`);
	});
}

/** @param {string} secret A secret phrase, or a development name such as `//Alice`. */
export const account = (secret) => new Keyring({ type: "sr25519" }).addFromUri(secret);

/**
 * Resolves once the transaction is in a block, and rejects with the name of the error if it or a
 * call that it made by sudo has failed.
 * @param {any} api
 * @param {ReturnType<typeof account>} signer
 * @param {import("@polkadot/api/types").SubmittableExtrinsic<"promise">} transaction
 * @returns {Promise<void>}
 */
export function send(api, signer, transaction) {
	return new Promise((resolve, reject) => {
		transaction
			.signAndSend(signer, { nonce: -1 }, (result) => {
				if (result.isError) return reject(new Error(`the transaction is ${result.status.type}`));
				if (!result.isInBlock && !result.isFinalized) return;
				const bySudo = /** @type {any} */ (result.findRecord("sudo", "Sudid")?.event.data[0]);
				const error = result.dispatchError ?? (bySudo?.isErr ? bySudo.asErr : undefined);
				if (!error) return resolve();
				reject(
					new Error(error.isModule ? api.registry.findMetaError(error.asModule).name : error.toString()),
				);
			})
			.catch(reject);
	});
}
