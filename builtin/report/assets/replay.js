// Drives the sliders of a report. Without it, a page shows each final result.
"use strict";

/**
 * @typedef {object} Step
 * @property {number} asked - The questions answered by then.
 * @property {string} caption
 */

/**
 * Shows the slider of a section. Its last position, one past the steps, is the result.
 * @param {HTMLElement} section
 * @returns {void}
 */
function addReplay(section) {
  /** @type {Step[]} */
  const steps = JSON.parse(section.dataset.steps ?? "[]");
  const controls = /** @type {HTMLElement} */ (section.querySelector(".replay"));
  const button = /** @type {HTMLButtonElement} */ (controls.querySelector("button"));
  const slider = /** @type {HTMLInputElement} */ (controls.querySelector("input"));
  const output = /** @type {HTMLOutputElement} */ (controls.querySelector("output"));
  const groups = /** @type {NodeListOf<SVGElement>} */ (section.querySelectorAll("[data-step]"));
  const cursors = /** @type {NodeListOf<SVGElement>} */ (section.querySelectorAll(".cursor"));
  const end = steps.length;
  let timer = 0;

  /**
   * @param {number} position
   * @returns {void}
   */
  function show(position) {
    const replaying = position < end;
    slider.value = String(position);
    section.classList.toggle("replaying", replaying);
    output.textContent = replaying ? steps[position].caption : "The result.\nMove the slider to see what each question settled.";
    slider.setAttribute("aria-valuetext", output.textContent);
    for (const group of groups) {
      const step = Number(group.dataset.step);
      group.classList.toggle("earlier", replaying && step < position);
      group.classList.toggle("latest", step === position);
      group.classList.toggle("later", step > position);
    }
    for (const cursor of cursors) {
      const asked = steps[Math.min(position, end - 1)].asked;
      cursor.setAttribute("transform", `translate(${asked * Number(cursor.dataset.pitch)} 0)`);
    }
  }

  /** @returns {void} */
  function pause() {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Replay";
  }

  /** @returns {void} */
  function play() {
    show(slider.valueAsNumber % end);
    button.textContent = "Pause";
    // A whole replay takes about half a minute, if no step is then too quick or too slow.
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (slider.valueAsNumber === end) pause();
    }, Math.min(700, Math.max(40, 30000 / end)));
  }

  button.addEventListener("click", () => (timer ? pause() : play()));
  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  slider.max = String(end);
  show(end);
  controls.hidden = false;
}

/** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-steps]")).forEach(addReplay);
