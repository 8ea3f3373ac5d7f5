"use strict";
const byId = (id) => document.getElementById(id);
const body = document.querySelector("#case-table tbody");
const rows = [...body.rows];
const headers = document.querySelectorAll("th[data-sort]");
const severity = ["error", "mismatch", "stale", "undefined", "explained", "match"];
// Each key puts first what a reviewer most wants to see.
const keys = {
  "": (row) => rows.indexOf(row),
  id: (row) => row.dataset.id,
  verdict: (row) => severity.indexOf(row.dataset.verdict),
  compared: (row) => Number(row.dataset.compared),
  error: (row) => -Number(row.dataset.error.replace("inf", "Infinity")),
};
let direction = 1;

function filter() {
  const words = byId("find").value.toLowerCase().split(/\s+/);
  const verdict = byId("verdict").value;
  for (const row of rows) {
    const text = row.dataset.words.toLowerCase();
    const wanted = !verdict || row.dataset.verdict === verdict;
    row.hidden = !(wanted && words.every((word) => text.includes(word)));
  }
  byId("shown").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} cases`;
}

function sort() {
  const name = byId("sort").value;
  const key = keys[name];
  body.append(...[...rows].sort((a, b) => direction * ((key(a) > key(b)) - (key(a) < key(b)))));
  const rising = (direction > 0) !== (name === "error");
  for (const header of headers) {
    const order = rising ? "ascending" : "descending";
    header.setAttribute("aria-sort", header.dataset.sort === name ? order : "none");
  }
}

for (const header of headers) {
  header.addEventListener("click", () => {
    direction = byId("sort").value === header.dataset.sort ? -direction : 1;
    byId("sort").value = header.dataset.sort;
    sort();
  });
}
byId("sort").addEventListener("change", () => { direction = 1; sort(); });
byId("find").addEventListener("input", filter);
byId("verdict").addEventListener("change", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("filters").hidden = false;
filter();
