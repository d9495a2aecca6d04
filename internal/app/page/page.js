// Sorts an audit's overview, and unfolds the design that is visited.
"use strict";

/**
 * A row with no counts has fewer cells, and sorts below every count.
 * @param {HTMLTableRowElement} row
 * @param {number} column
 * @returns {string}
 */
function keyOf(row, column) {
  const cell = row.cells.item(column);
  return cell ? (cell.dataset.key ?? cell.textContent ?? "") : "-1";
}

/**
 * @param {HTMLTableElement} table
 * @param {HTMLTableCellElement} heading
 * @returns {void}
 */
function sortBy(table, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  /** @type {(a: string, b: string) => number} */
  const compare = "numeric" in heading.dataset
    ? (a, b) => Number(a) - Number(b)
    : new Intl.Collator("en", { numeric: true }).compare;
  const body = table.tBodies[0];
  const rows = Array.from(body.rows, (row) => ({ row, key: keyOf(row, heading.cellIndex) }));
  rows.sort((a, b) => sign * compare(a.key, b.key));
  for (const { row } of rows) body.append(row);
}

for (const table of document.querySelectorAll("main table:has(thead)")) {
  if (!(table instanceof HTMLTableElement)) continue;
  for (const heading of table.querySelectorAll("th")) {
    heading.addEventListener("click", () => sortBy(table, heading));
  }
}

/**
 * A design waits in a noscript element, which costs a browser that runs scripts no more than text does.
 * Its markup was escaped when the page was written.
 * @param {Element | null} section
 * @returns {void}
 */
function unfold(section) {
  const waiting = section?.querySelector(":scope > noscript");
  if (section && waiting) section.innerHTML = waiting.textContent ?? "";
}

/** @returns {void} */
function unfoldVisited() {
  unfold(document.getElementById(location.hash.slice(1)));
}

addEventListener("hashchange", unfoldVisited);
addEventListener("beforeprint", () => document.querySelectorAll("section").forEach(unfold));
unfoldVisited();
