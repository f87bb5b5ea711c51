// Keeps the scroll positions and the open folds while the page is replaced by a newer one.

/** Records how the page is scrolled and what is unfolded. Returns a function that restores that. */
export function saveScrollState(page: HTMLElement): () => void {
  const { scrollX, scrollY } = window;
  const anchor = visibleAnchor(page);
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
    // What is above may have grown or shrunk, so the anchor is restored too, not only the pixel offset.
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
function visibleAnchor(page: HTMLElement): Element | undefined {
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
