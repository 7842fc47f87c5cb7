// The live page against a stand-in for the node, which can be large, odd or gone.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { screenshot, withPage } from "./browser.mjs";

const TYPES = {
	"/": "text/html",
	"/style.css": "text/css",
	"/page.js": "text/javascript",
	"/chart.js": "text/javascript",
};

const state = {
	chain: "<img src=x onerror=alert(1)>",
	best: 160,
	confirmed: 159,
	committed: 156,
	finalized: 158,
	policy: { scheme: "calibrated", minTurnout: "1/2", roundInterval: 1, autoRejoin: false },
	condition: { isWell: true, headline: "The chain is well.", problems: [] },
	hasRecovery: true,
	forcedAt: [],
	rounds: Array.from({ length: 150 }, (_, index) => ({
		round: index + 1,
		committed: index > 20,
		rejection: index > 20 ? null : index > 15 ? "turnout" : "quota",
		heads: index > 20 ? 0.9 : 0.4,
		share: index < 3 ? null : 0.9,
		quota: index < 3 ? null : 0.5 + 8 / index,
	})),
	validators: Array.from({ length: 1000 }, (_, index) => ({
		account: `5Valid${String(index).padStart(42, "0")}`,
		name: null,
		profile: 0.9999 - index / 1990,
		weight: 1,
		standing: 0.9999 - index / 1990,
		state: index > 996 ? "suspended" : "active",
		finality: index > 989 ? "not a voter" : "voter",
		votes: "aaaamac-".repeat(5),
	})),
};

async function withNode(body, changes = {}) {
	const server = createServer(({ url }, reply) => {
		if (!(url in TYPES)) return reply.end(JSON.stringify({ ...state, ...changes }));
		const file = new URL(
			`../../client/operator/dashboard${url === "/" ? "/index.html" : url}`,
			import.meta.url,
		);
		reply.setHeader("Content-Type", TYPES[url]).end(readFileSync(file));
	});
	const start = (port) => once(server.listen(port, "127.0.0.1"), "listening");
	const stop = () => server.close().closeAllConnections();
	await start(0);
	const { port } = server.address();
	await withPage(`http://127.0.0.1:${port}/`, (page) => body(page, stop, () => start(port))).finally(stop);
}

test("a thousand validators come in pages, worst first, and can be filtered", () =>
	withNode(async (page) => {
		await page.getByText("1–25 of 1000").waitFor();
		assert.deepEqual(await page.locator("dd").allTextContents(), ["160", "159", "156", "158"]);
		assert.match(await page.locator("tbody tr").first().innerText(), /000999.*suspended/s);
		await screenshot(page, "thousand.png");
		await page.getByRole("button", { name: "Next" }).click();
		await page.getByText("26–50 of 1000").waitFor();
		await page.getByRole("searchbox").fill("SUSPENDED");
		await page.getByText("1–3 of 3").waitFor();
	}));

test("it shows the policy, and who has no part in finality", () =>
	withNode(async (page) => {
		await page.getByText(/calibrated scheme.*over 1\/2.*every block.*must ask/).waitFor();
		await page.getByRole("searchbox").fill("not a voter");
		await page.getByText("1–10 of 10").waitFor();
	}));

test("it says at the top what is wrong and what happens next, as text", () =>
	withNode(async (page) => {
		await page.locator("#condition.well", { hasText: "The chain is well." }).waitFor();
		const problems = [
			{ what: "Finality has stopped.", next: "Run `hand-over` <b>now</b>." },
			{ what: "The vote is paused.", next: "It waits." },
		];
		state.condition = { isWell: false, headline: problems[0].what, problems };
		await page.locator("#condition.unwell").waitFor();
		const lines = (await page.locator("main > :first-child").innerText()).split(/\n+/);
		assert.deepEqual(lines, [
			"Finality has stopped.",
			"Run hand-over <b>now</b>.",
			"The vote is paused. It waits.",
		]);
	}));

test("the chart tells a low turnout from a missed quota", () =>
	withNode(async (page) => {
		await page.getByText("too low a turnout").waitFor();
		const count = (selector) => page.locator(`#chart ${selector}`).count();
		const shapes = ["rect.turnout", "rect.rejected", "path.heads", "path.least"];
		assert.deepEqual(await Promise.all(shapes.map(count)), [5, 16, 1, 1]);
	}));

test("on a phone its labels can be read, and nothing is off the screen", () =>
	withNode(async (page) => {
		await page.setViewportSize({ width: 390, height: 844 });
		await page.reload();
		await page.getByText("1–25 of 1000").waitFor();
		const boxes = (selector) =>
			page.$$eval(selector, (all) => all.map((it) => it.getBoundingClientRect().toJSON()));
		const labels = await boxes("#chart text");
		assert.ok(labels.length > 6 && labels.every((box) => box.height >= 11));
		assert.ok((await boxes("body *")).every((box) => box.left >= 0 && box.right <= 390));
		assert.ok((await boxes("td i")).every((box) => box.width >= 4));
		await screenshot(page, "phone.png");
	}));

test("it lists claims as text, with how few judges could carry one", () => {
	const latest = [{ id: 7, statement: "<b>so</b>", verdict: "accepted", heads: "2 approved", truth: true }];
	const validators = [0.5, 2].map((judge, index) => ({ ...state.validators[0], name: "AB"[index], judge }));
	return withNode(
		async (page) => {
			await page.getByText("Claim 7 is accepted: <b>so</b>. By heads, 2 approved. It was true.").waitFor();
			assert.match(await page.locator("#judges").innerText(), /^1 of 2 judges .* B 2.00, A 0.50/);
		},
		{ claims: { latest, fewest: 1, judges: 2 }, validators },
	);
});

test("a chain's name stays text", () =>
	withNode(async (page) => {
		await page.getByText("Live", { exact: true }).waitFor();
		assert.equal(await page.locator("h1").innerText(), state.chain);
		assert.equal(await page.locator("img").count(), 0);
	}));

test("it says when it has lost its node, and reconnects", () =>
	withNode(async (page, stop, start) => {
		await page.getByText("Live", { exact: true }).waitFor();
		stop();
		await page.getByText("Lost the node").waitFor();
		state.best = 777;
		await start();
		await page.getByText("777", { exact: true }).waitFor();
		assert.equal(await page.getByRole("status").innerText(), "Live");
	}));

test("a chain with one pallet gets that pallet's part", async () => {
	const shows = (columns) => async (page) => {
		await page.getByText("1–25 of 1000").waitFor();
		assert.equal((await page.locator("th:visible").allTextContents()).join(), columns);
		assert.equal(await page.locator("#chart").isVisible(), columns.includes("Profile"));
	};
	await withNode(shows("Validator,Status,Finality"), { policy: null });
	const voting = "Validator,Profile,Weight,Standing,Status,Recent votes, newest last";
	await withNode(shows(voting), { hasRecovery: false });
});
