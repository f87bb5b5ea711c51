// Keeps the reader's place while the page is replaced by a newer one.

/** Notes how the page is scrolled and what is unfolded. The result puts that back. */
export function rememberPlace(page: HTMLElement): () => void {
  const { scrollX, scrollY } = window;
  const anchor = topmostLandmark(page);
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

/** The innermost element with an id that is drawn near the top of the window. */
function topmostLandmark(page: HTMLElement): Element | undefined {
  return document
    .elementsFromPoint(window.innerWidth / 2, window.innerHeight / 4)
    .map((element) => element.closest("[id]"))
    .find((element): element is Element => element !== null && element !== page && page.contains(element));
}

/** A path to the element from the nearest one with an id. */
function selectorOf(element: Element): string {
  const parent = element.parentElement;
  if (element.id !== "" || parent === null) {
    return `#${CSS.escape(element.id)}`;
  }
  return `${selectorOf(parent)} > :nth-child(${[...parent.children].indexOf(element) + 1})`;
}
