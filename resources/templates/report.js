// A link into a folded part opens it, and so does printing.
function unfold(id) {
  const target = document.getElementById(id);
  if (!target) return;
  const own = target.querySelector(":scope > details");
  if (own) own.open = true;
  for (let part = target.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
  target.scrollIntoView();
}

addEventListener("hashchange", () => unfold(location.hash.slice(1)));
for (const link of document.querySelectorAll("a[href^='#']")) {
  link.addEventListener("click", () => unfold(link.hash.slice(1)));
}
unfold(location.hash.slice(1));

addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  for (const part of folded) part.open = true;
  addEventListener("afterprint", () => folded.forEach((part) => (part.open = false)), { once: true });
});

// Sorts a table by the column whose title is clicked, and keeps only the rows that hold what is typed above it.
function numberIn(text) {
  const number = parseFloat(text.normalize("NFKC").replace("×10", "e").replace("−", "-").replace(/[,<>]/g, ""));
  return Number.isNaN(number) ? -Infinity : number;
}

function sortBy(table, title) {
  const direction = title.ariaSort === "ascending" ? -1 : 1;
  const isNumeric = title.classList.contains("n");
  const rows = [...table.tBodies[0].rows];
  rows.sort((first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[title.cellIndex].textContent);
    const order = isNumeric ? numberIn(a) - numberIn(b) : a.localeCompare(b, "en", { numeric: true });
    return direction * (order || 0);
  });
  table.tBodies[0].append(...rows);
  for (const other of title.parentElement.cells) other.ariaSort = null;
  title.ariaSort = direction > 0 ? "ascending" : "descending";
}

for (const table of document.querySelectorAll("table.sortable")) {
  for (const title of table.tHead.rows[0].cells) {
    title.tabIndex = 0;
    title.addEventListener("click", () => sortBy(table, title));
    title.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(table, title));
  }
  const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter; click a title to sort" });
  filter.ariaLabel = "Filter the rows";
  filter.addEventListener("input", () => {
    const wanted = filter.value.toLowerCase();
    for (const row of table.tBodies[0].rows) {
      row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
    }
  });
  table.before(filter);
}
