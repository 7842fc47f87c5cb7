// @ts-check
// The node's own RPC methods, for `ApiPromise.create({ provider, ...definitions })`. Calls, events
// and runtime APIs need no definitions, because they are in the metadata.

/** @typedef {import("@polkadot/types/types").DefinitionRpcParam} Param */

/** @type {(name: string, type: string) => Param} */
const optional = (name, type) => ({ name, type, isOptional: true });

// Not `BlockHash`: that marks a historic call, which the library would decode with old metadata.
const at = optional("at", "Hash");

/** @type {Pick<import("@polkadot/api/types").ApiOptions, "rpc" | "types" | "signedExtensions">} */
export const definitions = {
	// It adds nothing to a transaction.
	signedExtensions: {
		AuthorizeCall: { extrinsic: {}, payload: {} },
	},
	// Fixed-point values are decimal strings.
	types: {
		WeightedVotingFault: { round: "u32", vote: "Text" },
		WeightedVotingProfile: {
			account: "AccountId",
			profile: "Text",
			weight: "Text",
			status: "Text",
			lastFault: "Option<WeightedVotingFault>",
			seat: "u16",
			streak: "i32",
			inSession: "bool",
		},
		WeightedVotingVote: { account: "AccountId", vote: "Text", profile: "Text", weight: "Text" },
		WeightedVotingRound: {
			round: "u32",
			blockHash: "Hash",
			committed: "bool",
			quota: "Option<Text>",
			totalWeight: "Text",
			approvingWeight: "Text",
			votes: "Vec<WeightedVotingVote>",
			rejection: "Option<Text>",
		},
		WeightedClaimsJudge: { account: "AccountId", profile: "Text", weight: "Text" },
		WeightedClaimsClaim: {
			id: "u32",
			statement: "Text",
			opener: "Option<AccountId>",
			verdict: "Text",
			truth: "Option<bool>",
			quota: "Option<Text>",
			totalWeight: "Text",
			approvingWeight: "Text",
			elected: "u32",
			votes: "Vec<WeightedVotingVote>",
		},
		WeightedVotingParameters: {
			alpha: "Text",
			lossAccept: "Text",
			lossReject: "Text",
			delta: "Text",
			epsilon: "Text",
			quota: "Text",
			gracePeriod: "u32",
			minWeight: "Text",
			minValidators: "u32",
			committeeSize: "Option<u32>",
			voteWindow: "u32",
			unweighted: "bool",
			paused: "bool",
		},
		WeightedVotingPolicy: {
			scheme: "Text",
			minTurnout: "Option<Text>",
			roundInterval: "u32",
			autoRejoin: "bool",
		},
		WeightedVotingStanding: {
			account: "AccountId",
			standing: "Text",
			steppedOut: "bool",
			returnsAt: "Option<u32>",
		},
		WeightedVotingOutlook: {
			missesLeft: "Option<u32>",
			suspendedAt: "Option<u32>",
			rejoinAt: "Option<u32>",
			byGovernance: "bool",
		},
		WeightedVotingPastVote: {
			round: "u32",
			committed: "bool",
			vote: "Text",
			profile: "Text",
			weight: "Text",
		},
		WeightedVotingConfirmed: { round: "u32", blockHash: "Hash" },
		WeightedVotingStatus: { best: "u32", tallied: "u32", committed: "u32", finalized: "u32" },
	},
	rpc: {
		weightedVoting: {
			profile: {
				description: "A validator's profile",
				params: [{ name: "account", type: "AccountId" }, at],
				type: "Option<WeightedVotingProfile>",
			},
			profiles: {
				description: "Up to 1,000 profiles, in order of accounts",
				params: [optional("startAfter", "Option<AccountId>"), optional("limit", "Option<u32>"), at],
				type: "Vec<WeightedVotingProfile>",
			},
			round: {
				description: "A round, by default the latest tallied",
				params: [optional("round", "Option<u32>"), at],
				type: "Option<WeightedVotingRound>",
			},
			parameters: {
				description: "The next round's parameters",
				params: [at],
				type: "WeightedVotingParameters",
			},
			policy: { description: "The policy in force", params: [at], type: "WeightedVotingPolicy" },
			standings: {
				description: "How near each validator is to suspension, or to its return",
				params: [at],
				type: "Vec<WeightedVotingStanding>",
			},
			keptRounds: { description: "The rounds that are not pruned", params: [at], type: "Vec<u32>" },
			status: { description: "The highest block of each kind", params: [], type: "WeightedVotingStatus" },
			subscribeRounds: {
				description: "Each round as it is tallied",
				params: [],
				pubsub: ["rounds", "subscribeRounds", "unsubscribeRounds"],
				type: "WeightedVotingRound",
			},
			subscribeFinalizedRounds: {
				description: "Each round once, in order, when the block that tallied it is finalized",
				params: [],
				pubsub: ["finalizedRounds", "subscribeFinalizedRounds", "unsubscribeFinalizedRounds"],
				type: "WeightedVotingRound",
			},
			confirmed: {
				description: "The latest round that is committed, or sure to commit on this fork",
				params: [at],
				type: "Option<WeightedVotingConfirmed>",
			},
			subscribeConfirmed: {
				description: "The same for the best block, whenever it changes",
				params: [],
				pubsub: ["confirmedRounds", "subscribeConfirmed", "unsubscribeConfirmed"],
				type: "Option<WeightedVotingConfirmed>",
			},
			outlook: {
				description: "How far a validator is from suspension, or from the end of one",
				params: [{ name: "account", type: "AccountId" }, at],
				type: "Option<WeightedVotingOutlook>",
			},
			history: {
				description: "A validator's votes and profiles in the kept rounds, newest first",
				params: [
					{ name: "account", type: "AccountId" },
					optional("before", "Option<u32>"),
					optional("limit", "Option<u32>"),
					at,
				],
				type: "Vec<WeightedVotingPastVote>",
			},
		},
		weightedClaims: {
			claim: {
				description: "A claim that is kept, with its verdict and each judge's answer",
				params: [{ name: "id", type: "u32" }, at],
				type: "Option<WeightedClaimsClaim>",
			},
			profiles: {
				description: "A page of judges, in order of accounts",
				params: [optional("startAfter", "Option<AccountId>"), optional("limit", "Option<u32>"), at],
				type: "Vec<WeightedClaimsJudge>",
			},
			overview: {
				description: "Which claims are kept and open, and how few judges could carry a verdict",
				params: [at],
				type: "Json",
			},
		},
		finalityRecovery: {
			status: {
				description: "What finality recovery sees, has done and waits for",
				params: [],
				type: "Json",
			},
			certificates: {
				description: "The first eight forced changes that were finalized after a block",
				params: [optional("after", "Option<u32>")],
				type: "Vec<Json>",
			},
		},
	},
};
