// A click on a heading sorts its table, and a second click reverses it. Empty cells stay last.
const collator = new Intl.Collator(undefined, {numeric: true});

function sortValue(cell) {
  const text = cell.firstChild ? cell.firstChild.textContent.trim() : "";
  const number = Number(text.replace(/^[(<]|\)$/g, ""));
  return {isEmpty: text === "" || text === "-", text, number};
}

function compareValues(a, b, direction) {
  if (a.isEmpty || b.isEmpty) return a.isEmpty - b.isEmpty;
  const areNumbers = !isNaN(a.number) && !isNaN(b.number);
  return direction * (areNumbers ? a.number - b.number : collator.compare(a.text, b.text));
}

function sortBy(heading) {
  const direction = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = direction > 0 ? "ascending" : "descending";

  const body = heading.closest("table").tBodies[0];
  const rows = Array.from(body.rows, row => ({row, value: sortValue(row.cells[heading.cellIndex])}));
  rows.sort((a, b) => compareValues(a.value, b.value, direction));
  for (const {row} of rows) {
    row.classList.remove("group");
    body.append(row);
  }
}

for (const heading of document.querySelectorAll("th")) {
  heading.tabIndex = 0;
  heading.title = "Sort by this column";
  heading.addEventListener("click", () => sortBy(heading));
  heading.addEventListener("keydown", event => event.key === "Enter" && sortBy(heading));
}
