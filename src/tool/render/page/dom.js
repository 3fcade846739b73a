// Builds the page's elements. Text only ever becomes a text node, so a name cannot be markup.
"use strict";

// Controls, and characters that would break the line or turn the direction of what follows.
const UNPRINTABLE = /[\u0000-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

/** @param {string} text */
function printable(text) {
  return text.replace(UNPRINTABLE, (character) => encodeURI(character).replaceAll("%", "\\x").toLowerCase());
}

/**
 * @param {string} spec A tag and its classes: "p.faint".
 * @param {...(Node|string|false)} children
 */
function element(spec, ...children) {
  const [tag, ...classes] = spec.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes.filter(Boolean));
  for (const child of children) {
    if (child) made.append(typeof child === "string" ? printable(child) : child);
  }
  return made;
}

/** @param {number} nanoseconds */
function duration(nanoseconds) {
  if (nanoseconds < 1e6) return `${(nanoseconds / 1e3).toFixed(1)} µs`;
  return nanoseconds < 1e9 ? `${(nanoseconds / 1e6).toFixed(1)} ms` : `${(nanoseconds / 1e9).toFixed(2)} s`;
}

const NUMBERS = new Intl.NumberFormat("en");
