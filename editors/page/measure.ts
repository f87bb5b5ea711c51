// Measures how a page of `llgram report` opens and scrolls: by the clock, and in CPU time of the page's main
// thread, which holds on a busy machine too.
//
//   CHROMIUM=/usr/bin/chromium node editors/page/measure.ts report.html

import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.ts";

const MOST_FRAMES = 200;
const PIXELS_PER_FRAME = 100;

const file = process.argv[2];
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
const session = await page.context().newCDPSession(page);
await session.send("Performance.enable", { timeDomain: "threadTicks" });

await measure(`opening ${(statSync(file).size / 1e6).toFixed(1)} MB`, async () => {
  await page.goto(pathToFileURL(file).href);
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  return 1;
});
for (const section of await page.locator("section").all()) {
  await measure(`a frame of scrolling ${(await section.getAttribute("id")) ?? ""}`, () =>
    section.evaluate(
      async (element, [mostFrames, pixels]) => {
        element.scrollIntoView();
        let frames = 0;
        do {
          window.scrollBy(0, pixels);
          await new Promise(requestAnimationFrame);
        } while (++frames < mostFrames && element.getBoundingClientRect().bottom > window.innerHeight);
        return frames;
      },
      [MOST_FRAMES, PIXELS_PER_FRAME],
    ),
  );
}
await browser.close();

/** Prints the mean of the times that `work` says it did its job. */
async function measure(name: string, work: () => Promise<number>): Promise<void> {
  const [cpuBefore, clockBefore] = [await cpuMilliseconds(), performance.now()];
  const count = await work();
  const [clock, cpu] = [performance.now() - clockBefore, (await cpuMilliseconds()) - cpuBefore];
  console.log(`${name} (${count}×): ${(clock / count).toFixed(1)} ms, ${(cpu / count).toFixed(1)} ms of CPU`);
}

async function cpuMilliseconds(): Promise<number> {
  const { metrics } = await session.send("Performance.getMetrics");
  return 1000 * (metrics.find((metric) => metric.name === "TaskDuration")?.value ?? Number.NaN);
}
