// The devnet test runs this on its live page, after Dave and Eve were stopped and Eve came back.

import assert from "node:assert/strict";
import { screenshot, withPage } from "./browser.mjs";

await withPage(process.argv[2], async (page) => {
	await page.getByText("commits resume").waitFor();
	await page.getByText("finality restarted").waitFor();
	const heights = ["best", "committed", "finalized"].map((id) => page.locator(`#${id}`).innerText());
	const [best, committed, finalized] = (await Promise.all(heights)).map(Number);
	assert.ok(committed > best - 10 && finalized > best - 20, `${best} ${committed} ${finalized}`);
	assert.equal(await page.locator("tbody tr").count(), 5);
	const dave = page.locator("tr", { hasText: "Dave" });
	assert.match(await dave.innerText(), /not a voter/);
	assert.match(await page.locator("tr", { hasText: "Alice" }).innerText(), /\tvoter/);
	await page.locator("#headline", { hasText: "The chain is well" }).waitFor();
	await page.getByText("the multiplicative scheme").waitFor();
	assert.ok((await dave.locator("i.m").count()) > 10);
	await screenshot(page, "healing.png");
});
