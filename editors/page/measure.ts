// Measures how a page of `llgram report` opens and scrolls.
//
//   CHROMIUM=/usr/bin/chromium node editors/page/measure.ts report.html

import { statSync } from "node:fs";
import { launch, openFile } from "./browser.ts";

const FRAMES = 600;
const PIXELS_PER_FRAME = 100;

const file = process.argv[2];
const browser = await launch();
const { page } = await openFile(browser, file);
const opened = await page.evaluate(async () => {
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now();
});
console.log(`${(statSync(file).size / 1e6).toFixed(1)} MB, loaded and drawn after ${opened.toFixed(0)} ms`);

for (const section of await page.locator("section").all()) {
  const frames = await section.evaluate(
    async (element, [count, pixels]) => {
      const nextFrame = () => new Promise<number>((resolve) => requestAnimationFrame(resolve));
      element.scrollIntoView();
      await nextFrame();
      const times = [await nextFrame()];
      while (times.length <= count) {
        window.scrollBy(0, pixels);
        times.push(await nextFrame());
        if (element.getBoundingClientRect().bottom <= window.innerHeight) {
          break;
        }
      }
      return times.slice(1).map((time, index) => time - times[index]);
    },
    [FRAMES, PIXELS_PER_FRAME],
  );
  frames.sort((one, other) => one - other);
  const at = (share: number) => frames[Math.floor(share * (frames.length - 1))].toFixed(0);
  const name = (await section.getAttribute("id")) ?? "";
  console.log(`${name}: ${frames.length} frames; median ${at(0.5)} ms, 95% within ${at(0.95)} ms, worst ${at(1)} ms`);
}
await browser.close();
