// Uses the report in each frame as a reader would, and prints what it saw for browser_test.go.
"use strict";

/**
 * @param {HTMLIFrameElement} frame
 * @returns {Promise<object>}
 */
async function probe(frame) {
  const page = /** @type {Document} */ (frame.contentDocument);
  const section = /** @type {HTMLElement} */ (page.querySelector("section"));
  const slider = /** @type {HTMLInputElement} */ (section.querySelector("input"));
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
    cell: page.querySelector("th")?.textContent,
    injected: page.querySelectorAll("b").length,
    links: page.querySelectorAll('[src], [href]:not([href^="#"])').length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    clipped: clipped.map((text) => text.textContent),
    paper: getComputedStyle(page.body).backgroundColor,
    ink: getComputedStyle(/** @type {Element} */ (page.querySelector("svg text[font-weight]"))).fill,
  };
}

addEventListener("load", async () => {
  const seen = await Promise.all([...document.querySelectorAll("iframe")].map(probe));
  document.body.textContent = `BEGIN${JSON.stringify(seen)}END`;
});
