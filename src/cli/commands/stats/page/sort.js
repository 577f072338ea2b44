"use strict";
const words = new Intl.Collator(undefined, { numeric: true });

// Figures sort by their exact values, and a missing one below all others.
function compare(a, b) {
  const [first, second] = [a, b].map((cell) => Number(cell.dataset.value ?? -Infinity));
  return first - second || (a.dataset.value ? 0 : words.compare(a.textContent, b.textContent));
}

addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  if (!heading) return;
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const body = heading.closest("table").tBodies[0];
  const cell = (row) => row.cells[heading.cellIndex];
  for (const row of [...body.rows].sort((a, b) => sign * compare(cell(a), cell(b)))) body.append(row);
});
