// @ts-check
// Polls the node and fills in the page. Whatever the node sends is inserted as text.

import { drawChart } from "./chart.js";

/**
 * @typedef {object} Validator
 * @property {string} account
 * @property {string | null} name
 * @property {number} profile
 * @property {number} weight
 * @property {string} status
 * @property {boolean} inSession
 * @property {boolean} steppedOut
 * @property {string} finality Its part in GRANDPA, in words.
 * @property {string} votes A letter a round: approved, missed, conflict, or `-` for no seat.
 */

/** @typedef {{scheme: string, minTurnout: string | null, roundInterval: number, autoRejoin: boolean}} Policy */

/**
 * @typedef {object} State
 * @property {string} chain
 * @property {number} best
 * @property {number} committed
 * @property {number} finalized
 * @property {Policy} policy
 * @property {string} waiting
 * @property {number[]} forcedAt
 * @property {import("./chart.js").Round[]} rounds
 * @property {Validator[]} validators
 */

const POLL_MILLIS = 1000;
const TIMEOUT_MILLIS = 4000;
const PAGE_SIZE = 25;

/** @type {Record<string, string>} */
const WAITING = {
	nothingToDo: "Nothing to do",
	switchedOff: "Switched off",
	changeInFlight: "A change of voters is under way",
	rateLimited: "Waiting to change voters again",
	tooFewReports: "A stall is reported, but not by a majority",
	quorumIsPresent: "Stalled; enough voters are up, so GRANDPA gets time to resume",
	tooFewLive: "Stalled; too few validators are live to hand over to",
	tooFewPromises: "Stalled; a ballot is collecting promises",
	otherFork: "Stalled; the nodes are moving to another fork",
	tooFewSuccessors: "Stalled; the next voters may be in force, and too few of them are live",
	tooFewPledges: "Stalled; collecting pledges",
	// Only a chain in version 1 gives these.
	tooFewSuccessorReports: "Too few of the next voters report the stall",
	notCommitting: "Stalled; waiting for a commit",
};

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const filter = /** @type {HTMLInputElement} */ (byId("filter"));

/** @type {Validator[]} */
let validators = [];
let page = 0;

/** @param {Validator} validator */
function statusOf({ status, inSession, steppedOut }) {
	if (steppedOut) return "stepped out";
	return inSession || status === "suspended" ? status : "away";
}

/** @param {Validator} validator */
function row(validator) {
	const { account, name, profile, weight, finality, votes } = validator;
	const label = name ?? `${account.slice(0, 8)}…${account.slice(-6)}`;
	const element = document.createElement("tr");
	for (const text of [label, profile.toFixed(6), weight.toFixed(4), statusOf(validator), finality]) {
		element.insertCell().textContent = text;
	}
	element.cells[0].title = account;
	element.cells[3].className = validator.status;
	const strip = element.insertCell();
	const count = (/** @type {string} */ letter) => votes.split(letter).length - 1;
	strip.title = `${count("a")} approved, ${count("m")} absent, ${count("c")} conflicting`;
	for (const vote of votes) strip.appendChild(document.createElement("i")).className = vote;
	return element;
}

function showValidators() {
	const wanted = filter.value.trim().toLowerCase();
	const matches = validators.filter((it) =>
		`${it.account} ${it.name ?? ""} ${statusOf(it)} ${it.finality}`.toLowerCase().includes(wanted),
	);
	const lastPage = Math.max(Math.ceil(matches.length / PAGE_SIZE) - 1, 0);
	page = Math.min(page, lastPage);
	const start = page * PAGE_SIZE;
	const shown = matches.slice(start, start + PAGE_SIZE);
	byId("validators").replaceChildren(...shown.map(row));
	byId("range").textContent = shown.length
		? `${start + 1}–${start + shown.length} of ${matches.length}`
		: "None";
	byId("previous").toggleAttribute("disabled", page === 0);
	byId("next").toggleAttribute("disabled", page === lastPage);
}

/** @param {Policy} policy */
function describe({ scheme, minTurnout, roundInterval, autoRejoin }) {
	return [
		`Policy: the ${scheme} scheme`,
		minTurnout ? `a turnout of over ${minTurnout}` : "any turnout",
		roundInterval === 1 ? "a round in every block" : `a round every ${roundInterval} blocks`,
		autoRejoin ? "the suspended rejoin by themselves" : "the suspended must ask to rejoin",
	].join(" · ");
}

/** @param {State} state */
function show(state) {
	for (const id of /** @type {const} */ (["chain", "best", "committed", "finalized"])) {
		byId(id).textContent = String(state[id]);
	}
	byId("waiting").textContent = WAITING[state.waiting] ?? state.waiting;
	byId("policy").textContent = describe(state.policy);
	drawChart(byId("chart"), state.rounds, state.forcedAt, state.policy.roundInterval);
	validators = state.validators.sort((a, b) => a.profile - b.profile);
	showValidators();
}

/** @returns {Promise<State | null | undefined>} Null while the node starts, undefined if it is lost. */
async function fetchState() {
	try {
		const reply = await fetch("state.json", { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
		return await reply.json();
	} catch {
		return undefined;
	}
}

async function poll() {
	const state = await fetchState();
	setTimeout(poll, POLL_MILLIS);
	const isLost = state === undefined;
	document.body.classList.toggle("lost", isLost);
	byId("connection").textContent = isLost
		? "Lost the node. Reconnecting…"
		: state
			? "Live"
			: "The node is starting…";
	if (state) show(state);
}

/** @param {number} to */
function turn(to) {
	page = to;
	showValidators();
}

filter.addEventListener("input", () => turn(0));
byId("previous").addEventListener("click", () => turn(page - 1));
byId("next").addEventListener("click", () => turn(page + 1));
poll();
