"use strict";
// A click on a header sorts its table: by the first number in each cell, or else as text.
for (const header of document.querySelectorAll("th")) {
  header.addEventListener("click", () => {
    const body = header.closest("table").tBodies[0];
    const sign = header.getAttribute("aria-sort") === "descending" ? 1 : -1;
    for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const rows = [...body.rows].map((row) => {
      const text = row.cells[header.cellIndex].textContent;
      return { row, text, number: parseFloat(text.replace(/^[<>≥≤]|,/g, "")) };
    });
    rows.sort(
      (a, b) =>
        isNaN(a.number) - isNaN(b.number) ||
        sign * (a.number - b.number || a.text.localeCompare(b.text)),
    );
    body.append(...rows.map((each) => each.row));
  });
}
