// Keeps the reader's place while the page is replaced by a newer one.

/** Notes how the page is scrolled and what is unfolded. The result puts that back. */
export function rememberPlace(page: HTMLElement): () => void {
  const { scrollX, scrollY } = window;
  const anchor = landmarkInSight(page);
  const anchorTop = anchor?.getBoundingClientRect().top ?? 0;
  const folds = [...page.querySelectorAll("details")].map((fold) => ({ selector: selectorOf(fold), open: fold.open }));
  const boxes = [...scrolledBoxes]
    .filter((box) => box.isConnected)
    .map((box) => ({ selector: selectorOf(box), left: box.scrollLeft, top: box.scrollTop }));
  scrolledBoxes.clear();

  return () => {
    for (const { selector, open } of folds) {
      page.querySelector(selector)?.toggleAttribute("open", open);
    }
    for (const { selector, left, top } of boxes) {
      const box = page.querySelector(selector);
      if (box) {
        box.scrollTo({ left, top, behavior: "instant" });
        scrolledBoxes.add(box);
      }
    }
    window.scrollTo({ left: scrollX, top: scrollY, behavior: "instant" });
    // What is above may have grown or shrunk, so the text being read is put back, not only the number of pixels.
    const moved = anchor && scrollY > 0 ? document.getElementById(anchor.id) : null;
    if (moved) {
      moved.scrollIntoView({ behavior: "instant" });
      window.scrollBy({ top: moved.getBoundingClientRect().top - anchorTop, behavior: "instant" });
    }
  };
}

/** The tables and diagrams that the reader has scrolled. Asking every element would lay out the whole page. */
const scrolledBoxes = new Set<Element>();
document.addEventListener(
  "scroll",
  ({ target }) => {
    if (target instanceof Element) {
      scrolledBoxes.add(target);
    }
  },
  { capture: true, passive: true },
);

/** The smallest element with an id that is in sight. Several points are tried, since one may fall between two rows. */
function landmarkInSight(page: HTMLElement): Element | undefined {
  const fractions = [0.2, 0.3, 0.45, 0.7];
  return fractions
    .flatMap((y) => fractions.map((x) => document.elementFromPoint(x * innerWidth, y * innerHeight)))
    .flatMap((element) => element?.closest("[id]") ?? [])
    .filter((element) => element !== page && page.contains(element))
    .sort((one, other) => one.getBoundingClientRect().height - other.getBoundingClientRect().height)[0];
}

/** A path to the element from the nearest one with an id. */
function selectorOf(element: Element): string {
  const parent = element.parentElement;
  if (element.id !== "" || parent === null) {
    return `#${CSS.escape(element.id)}`;
  }
  return `${selectorOf(parent)} > :nth-child(${[...parent.children].indexOf(element) + 1})`;
}
