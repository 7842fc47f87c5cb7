// @ts-check
// Draws the approving share against the quota, a unit to a pixel, so that labels keep their size.

/**
 * @typedef {object} Round
 * @property {number} round
 * @property {boolean} committed
 * @property {string | null} rejection
 * @property {number | null} share Of the weight that approved.
 * @property {number | null} heads The share of the members that approved.
 * @property {number | null} quota
 */

/** The least room between two labels of rounds. */
const TICK_PIXELS = 70;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function shape(tag, attributes, text = "") {
	const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
	for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
	element.textContent = text;
	return element;
}

/**
 * @param {Element} svg
 * @param {Round[]} rounds
 * @param {number[]} forcedAt The blocks that enacted a forced change.
 * @param {number} interval The blocks from one round to the next.
 * @param {number | null} least The least turnout.
 */
export function drawChart(svg, rounds, forcedAt, interval, least) {
	const PLOT = { left: 40, right: svg.clientWidth - 15, top: 12, bottom: svg.clientHeight - 24 };
	const first = rounds[0]?.round ?? 1;
	const last = Math.max(rounds.at(-1)?.round ?? 0, first + 30 * interval, ...forcedAt);
	const step = (PLOT.right - PLOT.left) / (last - first);
	const x = (/** @type {number} */ round) => PLOT.left + (round - first) * step;
	// The optimal quota can leave [0, 1], and is then drawn along the edge.
	const y = (/** @type {number} */ share) =>
		PLOT.bottom - Math.min(Math.max(share, 0), 1) * (PLOT.bottom - PLOT.top);

	const shapes = [];
	for (const share of [0, 0.25, 0.5, 0.75, 1]) {
		shapes.push(
			shape("line", { class: "grid", x1: PLOT.left, x2: PLOT.right, y1: y(share), y2: y(share) }),
			shape("text", { x: PLOT.left - 6, y: y(share) + 4, "text-anchor": "end" }, `${share * 100}%`),
		);
	}
	const tick = 10 * Math.ceil(TICK_PIXELS / step / 10);
	for (let round = Math.ceil(first / tick) * tick; round <= last; round += tick) {
		shapes.push(shape("text", { x: x(round), y: PLOT.bottom + 18, "text-anchor": "middle" }, `${round}`));
	}
	for (const [index, { round, committed, rejection }] of rounds.entries()) {
		if (committed) continue;
		// Earlier rounds may have had a shorter interval.
		const width = step * Math.min(interval, (rounds[index + 1]?.round ?? Infinity) - round);
		const box = { x: x(round) - width / 2, y: PLOT.top, width, height: PLOT.bottom - PLOT.top };
		const kind = rejection === "turnout" ? "turnout" : "rejected";
		shapes.push(shape("rect", { class: kind, "shape-rendering": "crispEdges", ...box }));
	}
	if (least !== null) {
		shapes.push(shape("path", { class: "least", d: `M${PLOT.left},${y(least)}H${PLOT.right}` }));
	}
	const hasTurnout = least !== null || rounds.some(({ rejection }) => rejection === "turnout");
	for (const series of /** @type {const} */ (["quota", "heads", "share"])) {
		if (series === "heads" && !hasTurnout) continue;
		const points = rounds.flatMap((round) => {
			const value = round[series];
			return value === null ? [] : [`${x(round.round)},${y(value)}`];
		});
		if (points.length > 0) shapes.push(shape("path", { class: series, d: `M${points.join("L")}` }));
	}

	const mark = (/** @type {number[]} */ places, /** @type {string} */ label, /** @type {number} */ height) =>
		places.forEach((round, index) => {
			shapes.push(
				shape("line", { class: "recovery", x1: x(round), x2: x(round), y1: PLOT.top, y2: PLOT.bottom }),
			);
			if (index < places.length - 1) return;
			const [dx, anchor] = x(round) > PLOT.right - 130 ? [-5, "end"] : [5, "start"];
			shapes.push(
				shape("text", { class: "recovery", x: x(round), dx, y: y(height), "text-anchor": anchor }, label),
			);
		});
	const resumed = rounds.filter((round, index) => round.committed && rounds[index - 1]?.committed === false);
	mark(
		resumed.map(({ round }) => round),
		"commits resume",
		0.3,
	);
	mark(forcedAt, "finality restarted", 0.1);
	svg.replaceChildren(...shapes);
}
