// Uses the report in each frame as a reader would, and prints what it saw for browser_test.go.
"use strict";

/**
 * @param {HTMLIFrameElement} frame
 * @returns {Promise<object>}
 */
async function probe(frame) {
  const page = /** @type {Document} */ (frame.contentDocument);
  const section = /** @type {HTMLElement} */ (page.querySelector("section"));
  const slider = /** @type {HTMLInputElement} */ (section.querySelector(".replay input"));
  const button = /** @type {HTMLButtonElement} */ (section.querySelector("button"));
  const diagram = /** @type {HTMLElement} */ (section.querySelector('[aria-label^="Hasse"]'));

  /**
   * @param {string} selector
   * @returns {number} How many of the diagram's elements match and can be seen.
   */
  const visible = (selector) => [...diagram.querySelectorAll(selector)].filter((e) => getComputedStyle(e).visibility === "visible").length;

  const steps = [];
  for (let position = 0; position <= Number(slider.max); position++) {
    slider.value = String(position);
    slider.dispatchEvent(new Event("input"));
    steps.push({
      settled: visible(".settled rect"),
      latest: visible(".settled.latest rect"),
      asked: visible(".mark path"),
      caption: section.querySelector("output")?.textContent,
    });
  }

  const played = [];
  button.click();
  while (button.textContent === "Pause") {
    played.push(slider.valueAsNumber);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }

  const clipped = [...page.querySelectorAll("svg text")].filter((text) => {
    const inner = text.getBoundingClientRect();
    const outer = /** @type {SVGSVGElement} */ (text.closest("svg")).getBoundingClientRect();
    return Math.max(outer.left - inner.left, inner.right - outer.right, outer.top - inner.top, inner.bottom - outer.bottom) > 2;
  });
  return {
    steps,
    played: [...new Set(played)],
    title: page.title,
    cell: page.querySelector("details th")?.textContent,
    injected: page.querySelectorAll("b").length,
    links: page.querySelectorAll('[src], [href]:not([href^="#"])').length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    cut: [...page.querySelectorAll(".scroll, .panels")].filter((e) => frame.clientWidth < 600 && e.scrollWidth > e.clientWidth + 1).length,
    clipped: clipped.map((text) => text.textContent),
    paper: getComputedStyle(page.body).backgroundColor,
    ink: getComputedStyle(/** @type {Element} */ (page.querySelector("svg text[font-weight]"))).fill,
  };
}

/**
 * Makes every choice that each what-if control offers, in lexicographic order.
 * @param {HTMLIFrameElement} frame
 * @returns {object}
 */
function tryChoices(frame) {
  const page = /** @type {Document} */ (frame.contentDocument);
  const verdicts = [...page.querySelectorAll(".what-if")].map((box) => {
    const fields = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...box.querySelectorAll("select, input")]);
    /** @type {string[]} */
    const seen = [];
    /** @param {number} index - The fields before it are set. */
    function choose(index) {
      const field = fields[index];
      if (!field) {
        fields[0].dispatchEvent(new Event("input", { bubbles: true }));
        seen.push(box.querySelector(".verdicts")?.textContent ?? "");
      } else if ("options" in field) {
        for (let option = 0; option < field.options.length; option++) {
          field.selectedIndex = option;
          choose(index + 1);
        }
      } else if (field.type === "checkbox") {
        for (field.checked of [false, true]) choose(index + 1);
      } else {
        for (field.value of ["-1", "250", "250.5", "251"]) choose(index + 1);
      }
    }
    choose(0);
    return seen;
  });
  return { verdicts, answerEnd: Math.round(page.querySelector(".answer")?.getBoundingClientRect().bottom ?? 0) };
}

addEventListener("load", async () => {
  const seen = await Promise.all([...document.querySelectorAll("iframe")].map(location.hash === "#what-if" ? tryChoices : probe));
  document.body.textContent = `BEGIN${JSON.stringify(seen)}END`;
});
