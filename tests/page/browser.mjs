// Opens a page in the Chromium that `CHROMIUM` names, or in one on the path.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
	["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
);

/** Runs `test` on the page at `url`, and fails if the page throws or asks another host. */
export async function withPage(url, test) {
	const browser = await chromium.launch({
		executablePath: process.env.CHROMIUM ?? candidates.find(existsSync),
	});
	try {
		const page = await browser.newPage({ viewport: { width: 1080, height: 700 } });
		const faults = [];
		page.on("pageerror", (error) => faults.push(error));
		page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
		await page.goto(url);
		await test(page);
		if (faults.length > 0) throw new Error(faults.join("\n"));
	} finally {
		await browser.close();
	}
}

/** Saves a picture, if `SCREENSHOTS` names a folder. */
export async function screenshot(page, name) {
	if (process.env.SCREENSHOTS)
		await page.screenshot({ path: join(process.env.SCREENSHOTS, name), fullPage: true });
}
