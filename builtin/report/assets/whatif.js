// Builds the what-if controls of a report. The user's text only ever goes into textContent.
"use strict";

/**
 * One axis. Its levels are compared by rank, which grows towards yes.
 * @typedef {object} Control
 * @property {string} name
 * @property {"list" | "switch" | "number"} kind
 * @property {number[]} ranks - Of the options, in rising order. A number has only its two ends.
 * @property {string[]} options
 * @property {number} sign - A number times its sign is its rank.
 * @property {number} start - The rank that is chosen at first.
 */

/**
 * A border point: its text, and then a control's index and a rank for each demand that it makes.
 * @typedef {[string, ...number[]]} Proof
 */

/**
 * The border for one threshold.
 * @typedef {object} Layer
 * @property {string} label - Empty if there is only one.
 * @property {Proof[]} units
 * @property {Proof[]} zeros
 * @property {string} unknown - Why a point may be on neither side.
 */

/**
 * @typedef {object} WhatIf
 * @property {Control[]} controls
 * @property {Layer[]} layers
 * @property {string} yes - What the test does at a yes point, such as "passes".
 * @property {string} no
 * @property {string} note
 */

/**
 * @param {Proof} proof
 * @returns {{index: number, rank: number}[]}
 */
function demandsOf(proof) {
  const demands = [];
  for (let i = 1; i < proof.length; i += 2) demands.push({ index: Number(proof[i]), rank: Number(proof[i + 1]) });
  return demands;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {HTMLElement} parent
 * @param {Tag} tag
 * @param {string} text
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function appendText(parent, tag, text) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

/**
 * Adds the field for a control.
 * @param {HTMLElement} parent
 * @param {Control} control
 * @returns {() => number} The chosen rank, which is NaN for a number off the axis.
 */
function addField(parent, control) {
  const label = appendText(parent, "label", "");
  label.className = control.kind;
  appendText(label, "span", control.name);
  if (control.kind === "list") {
    const select = appendText(label, "select", "");
    for (const option of control.options) appendText(select, "option", option);
    select.selectedIndex = control.ranks.indexOf(control.start);
    return () => control.ranks[select.selectedIndex];
  }
  const input = appendText(label, "input", "");
  if (control.kind === "switch") {
    input.type = "checkbox";
    input.checked = control.start > 0;
    return () => Number(input.checked);
  }
  const ends = control.ranks.map((rank) => control.sign * rank);
  Object.assign(input, { type: "number", step: "any", min: Math.min(...ends), max: Math.max(...ends), value: control.sign * control.start });
  return () => (input.validity.valid ? control.sign * input.valueAsNumber : NaN);
}

/**
 * Words the least change that reaches a yes. Each axis counts by the share of it that is crossed.
 * @param {WhatIf} data
 * @param {Layer} layer
 * @param {number[]} ranks
 * @returns {string}
 */
function nearestYes(data, layer, ranks) {
  let best = { distance: Infinity, changes: [""] };
  for (const unit of layer.units) {
    const candidate = { distance: 0, changes: /** @type {string[]} */ ([]) };
    for (const { index, rank } of demandsOf(unit).filter(({ index, rank }) => rank > ranks[index])) {
      const control = data.controls[index];
      const option = control.ranks.findIndex((other) => other >= rank);
      const level = control.kind === "number" ? String(control.sign * rank) : control.options[option];
      candidate.distance += (rank - ranks[index]) / (control.ranks[control.ranks.length - 1] - control.ranks[0]);
      candidate.changes.push(control.kind === "switch" ? `add ${control.name}` : `set ${control.name} to ${level}`);
    }
    if (candidate.distance < best.distance) best = candidate;
  }
  return best.distance < Infinity ? ` For the nearest known point that ${data.yes}, ${best.changes.join(" and ")}.` : "";
}

/**
 * @param {WhatIf} data
 * @param {Layer} layer
 * @param {number[]} ranks
 * @returns {{value: string, verdict: string, reason: string}}
 */
function judge(data, layer, ranks) {
  const unit = layer.units.find((proof) => demandsOf(proof).every(({ index, rank }) => ranks[index] >= rank));
  if (unit) return { value: "yes", verdict: `Yes, it ${data.yes}.`, reason: `The proof is that it ${data.yes} at ${unit[0]}.` };
  const zero = layer.zeros.find((proof) => demandsOf(proof).every(({ index, rank }) => ranks[index] <= rank));
  const nearest = nearestYes(data, layer, ranks);
  if (zero) return { value: "no", verdict: `No, it ${data.no}.`, reason: `The proof is that it ${data.no} at ${zero[0]}.${nearest}` };
  return { value: "unknown", verdict: "Unknown.", reason: layer.unknown + nearest };
}

/**
 * @param {HTMLElement} box
 * @returns {void}
 */
function addWhatIf(box) {
  /** @type {WhatIf} */
  const data = JSON.parse(box.dataset.whatIf ?? "");
  const fields = /** @type {HTMLElement} */ (box.querySelector(".fields"));
  const verdicts = /** @type {HTMLElement} */ (box.querySelector(".verdicts"));
  const readers = data.controls.map((control) => addField(fields, control));
  if (data.note) appendText(box, "p", data.note).className = "note";

  /** @returns {void} */
  function update() {
    const ranks = readers.map((read) => read());
    const invalid = data.controls.find((_, i) => Number.isNaN(ranks[i]));
    verdicts.replaceChildren();
    if (invalid) {
      appendText(verdicts, "p", `Give ${invalid.name} a number from ${invalid.options[0]} to ${invalid.options[1]}.`);
      return;
    }
    for (const layer of data.layers) {
      const { value, verdict, reason } = judge(data, layer, ranks);
      const line = appendText(verdicts, "p", layer.label && `For ${layer.label}: `);
      line.className = value;
      appendText(line, "strong", verdict);
      line.append(" " + reason);
    }
  }

  fields.addEventListener("input", update);
  update();
  box.hidden = false;
}

/** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-what-if]")).forEach(addWhatIf);
