// @ts-check
// Polls the node and fills in the page. Whatever the node sends is inserted as text.

import { drawChart } from "./chart.js";

/**
 * @typedef {object} Validator
 * @property {string} account
 * @property {string | null} name
 * @property {number} [profile] Only a chain with the weighted vote has this, the next two and `votes`.
 * @property {number} [weight]
 * @property {number} [standing] What suspension goes by.
 * @property {string} state
 * @property {string | null} finality Its part in GRANDPA, in words, on a chain with recovery.
 * @property {string} [votes] A letter a round: approved, missed, conflict, or `-` for no seat.
 * @property {number | null} [judge] Its weight as a judge, while claims are kept.
 */

/** @typedef {{id: number, statement: string, verdict: string, heads: string | null, truth: boolean | null}} Claim */

/** @typedef {{scheme: string, minTurnout: string | null, roundInterval: number, autoRejoin: boolean}} Policy */

/** @typedef {{isWell: boolean, headline: string, problems: {what: string, next: string}[]}} Condition */

/**
 * @typedef {object} State
 * @property {string} chain
 * @property {number} best
 * @property {number | null} confirmed
 * @property {number | null} committed
 * @property {number} finalized
 * @property {Policy | null} policy Null on a chain without the weighted vote.
 * @property {boolean} hasRecovery
 * @property {Condition} condition
 * @property {number[]} forcedAt
 * @property {import("./chart.js").Round[]} rounds
 * @property {Validator[]} validators
 * @property {{latest: Claim[], fewest: number | null, judges: number} | null} [claims]
 */

const POLL_MILLIS = 1000;
const TIMEOUT_MILLIS = 4000;
const PAGE_SIZE = 25;
const HEAVIEST = 10;

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const filter = /** @type {HTMLInputElement} */ (byId("filter"));

/** @type {Validator[]} */
let validators = [];
let page = 0;
let redraw = () => {};

const labelOf = (/** @type {Validator} */ { account, name }) =>
	name ?? `${account.slice(0, 8)}…${account.slice(-6)}`;

/** @param {Validator} validator */
function row(validator) {
	const { account, profile = 0, weight = 0, standing = 0, state, finality, votes = "" } = validator;
	const label = labelOf(validator);
	const element = document.createElement("tr");
	const figures = { profile: profile.toFixed(6), weight: weight.toFixed(4), standing: standing.toFixed(6) };
	for (const [column, text] of Object.entries({ label, ...figures, state, finality })) {
		const cell = element.insertCell();
		cell.textContent = text;
		cell.dataset.column = column;
	}
	element.cells[0].title = account;
	element.classList.toggle("suspended", state === "suspended");
	const strip = element.insertCell();
	strip.dataset.column = "votes";
	const count = (/** @type {string} */ letter) => votes.split(letter).length - 1;
	strip.title = `${count("a")} approved, ${count("m")} absent, ${count("c")} conflicting`;
	for (const vote of votes) strip.appendChild(document.createElement("i")).className = vote;
	return element;
}

function showValidators() {
	const wanted = filter.value.trim().toLowerCase();
	const matches = validators.filter((it) =>
		`${it.account} ${it.name ?? ""} ${it.state} ${it.finality ?? ""}`.toLowerCase().includes(wanted),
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

/** @param {Condition} condition */
function showCondition({ isWell, headline, problems }) {
	const paragraphs = problems.map(({ what, next }) => (what === headline ? next : `${what} ${next}`));
	byId("problems").replaceChildren(
		...paragraphs.map((text) => {
			const paragraph = document.createElement("p");
			// Commands come between backticks.
			for (const [index, part] of text.split("`").entries()) {
				paragraph.appendChild(document.createElement(index % 2 ? "code" : "span")).textContent = part;
			}
			return paragraph;
		}),
	);
	byId("headline").textContent = headline;
	byId("condition").className = isWell ? "well" : "unwell";
	byId("condition").hidden = false;
}

/** @param {State} state */
function showClaims({ claims, validators }) {
	byId("claims").hidden = !claims?.latest.length;
	if (!claims) return;
	const heaviest = [...validators].sort((a, b) => (b.judge ?? 0) - (a.judge ?? 0)).slice(0, HEAVIEST);
	const weights = heaviest.map((it) => `${labelOf(it)} ${(it.judge ?? 0).toFixed(2)}`).join(", ");
	byId("judges").textContent =
		`${claims.fewest ?? "Not even all"} of ${claims.judges} judges could have a claim accepted. The heaviest: ${weights}.`;
	byId("verdicts").replaceChildren(
		...claims.latest.map(({ id, statement, verdict, heads, truth }) => {
			const item = document.createElement("li");
			const notes = `${heads ? ` By heads, ${heads}.` : ""}${truth === null ? "" : ` It was ${truth}.`}`;
			item.textContent = `Claim ${id} is ${verdict}: ${statement}.${notes}`;
			return item;
		}),
	);
}

/** @param {State} state */
function show(state) {
	for (const id of /** @type {const} */ (["chain", "best", "confirmed", "committed", "finalized"])) {
		byId(id).textContent = String(state[id]);
	}
	showCondition(state.condition);
	document.body.classList.toggle("no-voting", !state.policy);
	document.body.classList.toggle("no-recovery", !state.hasRecovery);
	validators = state.validators.sort((a, b) => (a.standing ?? 0) - (b.standing ?? 0));
	showValidators();
	showClaims(state);
	if (!state.policy) return;
	byId("policy").textContent = describe(state.policy);
	const { minTurnout, roundInterval } = state.policy;
	const [above, below] = (minTurnout ?? "").split("/").map(Number);
	const least = minTurnout ? above / below : null;
	const hasTurnout = least !== null || state.rounds.some((round) => round.rejection === "turnout");
	for (const key of document.querySelectorAll(".legend :is(.heads, .least, .turnout)")) {
		key.toggleAttribute("hidden", !hasTurnout);
	}
	redraw = () => drawChart(byId("chart"), state.rounds, state.forcedAt, roundInterval, least);
	redraw();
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
window.addEventListener("resize", () => redraw());
byId("previous").addEventListener("click", () => turn(page - 1));
byId("next").addEventListener("click", () => turn(page + 1));
poll();
