// The one headless Chromium of a test or a benchmark. Whoever imports it closes it.

import { execFileSync } from "node:child_process";

import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();

export const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update"] });
