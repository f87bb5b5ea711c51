// Makes a rendered page interactive: steps through parses, unfolds long sets, fits the table and switches the theme.
// An editor mounts a new body after each edit, so every listener sits on an element of that body.

(() => {
  "use strict";

  /**
   * The step that each parse has reached, by its heading. It is kept when a new body is mounted.
   * @type {Map<string, number>}
   */
  const reached = new Map();

  /** @param {HTMLElement} root */
  function mount(root) {
    const page = find(root, ".llgram", HTMLElement);
    page.classList.add("live");
    page.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.set !== undefined) {
        unfold(page, target);
      }
    });
    page.querySelector(".theme")?.addEventListener("click", switchTheme);
    for (const batch of page.querySelectorAll(".large .diagrams")) {
      reserveRoom(batch);
    }
    for (const parse of page.querySelectorAll(".parse:has(.controls)")) {
      mountParse(parse);
    }
    fitTable();
  }

  /** Shows as much of each production in the parse table as fits: all of it, its right-hand side, or its number. */
  function fitTable() {
    const grid = document.querySelector("#table .grid:not(.numbers)");
    for (const detail of ["all", "rhs", "number"]) {
      grid?.setAttribute("data-detail", detail);
      if (!grid || grid.scrollWidth <= grid.clientWidth) {
        return;
      }
    }
  }

  /**
   * Diagram heights vary widely. With one estimated height for all, a link past them would miss its target.
   * @param {Element} batch
   */
  function reserveRoom(batch) {
    const FRAME_AND_CAPTION = 70;
    const heights = [...batch.querySelectorAll("svg")].map((svg) => Number(svg.getAttribute("height")));
    const height = heights.reduce((sum, one) => sum + one + FRAME_AND_CAPTION, 0);
    if (batch instanceof HTMLElement) {
      batch.style.containIntrinsicBlockSize = `auto ${height}px`;
    }
  }

  function switchTheme() {
    const { dataset } = document.documentElement;
    const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = isDark ? "light" : "dark";
  }

  /**
   * @param {HTMLElement} page
   * @param {HTMLElement} button
   */
  function unfold(page, button) {
    /** @type {unknown} */
    const parsed = JSON.parse(page.dataset.folded ?? "");
    const { words, sets } = /** @type {{ words: string[], sets: number[][] }} */ (parsed);
    const rest = document.createElement("span");
    for (const index of sets[Number(button.dataset.set)]) {
      rest.append(words[index] === "ε" ? "ε" : element("kbd", words[index]), " ");
    }
    // The focus stays where the button was, so that Tab goes on from there.
    rest.tabIndex = -1;
    button.replaceWith(rest);
    rest.focus({ preventScroll: true });
  }

  /** @param {Element} parse */
  function mountParse(parse) {
    const slider = find(parse, "input", HTMLInputElement);
    const heading = find(parse, "h3 code", HTMLElement).textContent;
    const last = Number(slider.max);
    const show = stepRenderer(parse);

    /** @param {number} wanted */
    const goTo = (wanted) => {
      const step = Math.max(0, Math.min(wanted, last));
      reached.set(heading, step);
      slider.valueAsNumber = step;
      find(parse, "output", HTMLElement).textContent = `Step ${step + 1} of ${last + 1}`;
      show(step);
    };
    /** @param {string} move */
    const destination = (move) =>
      ({ first: 0, back: slider.valueAsNumber - 1, forward: slider.valueAsNumber + 1 })[move] ?? last;

    for (const button of parse.querySelectorAll("button")) {
      button.addEventListener("click", () => goTo(destination(button.dataset.go ?? "")));
    }
    slider.addEventListener("input", () => goTo(slider.valueAsNumber));
    find(parse, ".controls", HTMLElement).addEventListener("keydown", (event) => {
      const move = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last" }[event.key];
      if (move !== undefined && !event.altKey && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        goTo(destination(move));
      }
    });
    goTo(reached.get(heading) ?? 0);
  }

  /**
   * Returns the function that shows the state before a step.
   * @param {Element} parse
   * @returns {(step: number) => void}
   */
  function stepRenderer(parse) {
    const { rows } = find(parse, ".trace tbody", HTMLTableSectionElement);
    const nodes = [...parse.querySelectorAll("g")];
    const nodesById = new Map(nodes.map((node) => [node.dataset.node, node]));
    nodesById.delete(undefined);
    const input = find(parse, ".tokens", HTMLElement);
    const tokens = [...input.children];
    const canvas = find(parse, ".canvas", HTMLElement);

    return (step) => {
      const row = rows[step];
      const stack = [];
      for (let node = nodesById.get(row.dataset.top); node; node = nodesById.get(node.dataset.below)) {
        stack.push(node);
      }
      const waiting = new Set(stack);
      for (const node of nodes) {
        node.classList.toggle("later", Number(node.dataset.from) > step);
        node.classList.toggle("waiting", waiting.has(node));
        node.classList.toggle("current", node === stack[0]);
      }
      const symbols = stack.map((node) => element(node.matches(".terminal") ? "kbd" : "var", node.textContent));
      find(parse, ".stack", HTMLElement).replaceChildren(...symbols, element("kbd", "$"));

      const position = Number(row.dataset.position);
      tokens.forEach((token, index) => {
        token.classList.toggle("read", index < position);
        token.classList.toggle("current", index === position);
      });
      copy(row.cells[3], find(parse, ".cell", HTMLElement));
      copy(row.cells[4], find(parse, ".action", HTMLElement));
      markCell(parse, row.dataset.cell);
      reveal(input, tokens.at(position));
      reveal(canvas, stack.at(0)?.querySelector("rect") ?? undefined);
    };
  }

  /**
   * @param {Element} parse
   * @param {string | undefined} cell its row and its column
   */
  function markCell(parse, cell) {
    parse.querySelector(".grid .current")?.classList.remove("current");
    const grid = parse.querySelector(".grid tbody");
    if (cell !== undefined && grid instanceof HTMLTableSectionElement) {
      const [row, column] = cell.split(" ").map(Number);
      grid.rows[row].cells[column + 1].classList.add("current");
    }
  }

  /**
   * Scrolls `box`, and not the page, so that `target` can be seen.
   * @param {Element} box
   * @param {Element | undefined} target
   */
  function reveal(box, target) {
    if (target === undefined) {
      return;
    }
    const [outer, inner] = [box.getBoundingClientRect(), target.getBoundingClientRect()];
    if (inner.left < outer.left || inner.right > outer.right) {
      box.scrollLeft += inner.left - outer.left - outer.width / 2;
    }
    if (inner.top < outer.top || inner.bottom > outer.bottom) {
      box.scrollTop += inner.top - outer.top - outer.height / 2;
    }
  }

  /**
   * @param {Element} from
   * @param {Element} to
   */
  function copy(from, to) {
    to.replaceChildren(...[...from.childNodes].map((child) => child.cloneNode(true)));
  }

  /**
   * @param {string} tag
   * @param {string} text
   */
  function element(tag, text) {
    return Object.assign(document.createElement(tag), { textContent: text });
  }

  /**
   * @template {Element} Kind
   * @param {Element} parent
   * @param {string} selector
   * @param {new () => Kind} kind
   * @returns {Kind}
   */
  function find(parent, selector, kind) {
    const found = parent.querySelector(selector);
    if (found instanceof kind) {
      return found;
    }
    throw new Error(`the page has no ${selector}`);
  }

  window.addEventListener("resize", fitTable);
  Object.assign(window, { llgramView: { mount } });
})();
