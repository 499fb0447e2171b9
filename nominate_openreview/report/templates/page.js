const table = document.getElementById("papers");
const rows = [...table.tBodies[0].rows];
const filter = document.getElementById("filter");
const onlyChanges = document.getElementById("only-changes");
const { compare } = new Intl.Collator(undefined, { numeric: true });

function applyFilter() {
  const wanted = filter.value.trim().toLowerCase();
  for (const row of rows) {
    const unchanged = onlyChanges.checked && !row.classList.contains("changed");
    row.hidden = unchanged || !row.textContent.toLowerCase().includes(wanted);
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("shown").textContent = `${shown} of ${rows.length} shown`;
}

function sortBy(heading) {
  const descending = heading.getAttribute("aria-sort") === "ascending";
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
  const text = (row) => row.cells[heading.cellIndex].textContent;
  rows.sort((a, b) => compare(text(a), text(b)) * (descending ? -1 : 1));
  for (const row of rows) table.tBodies[0].append(row);
}

for (const heading of table.tHead.rows[0].cells) {
  heading.querySelector("button").addEventListener("click", () => sortBy(heading));
}
filter.addEventListener("input", applyFilter);
onlyChanges.addEventListener("change", applyFilter);
document.querySelector(".controls").hidden = false;
applyFilter();
