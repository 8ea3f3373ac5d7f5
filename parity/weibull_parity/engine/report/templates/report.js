"use strict";
const byId = (id) => document.getElementById(id);
const rows = [...document.querySelectorAll(".family details")];
const severity = ["error", "mismatch", "stale", "undefined", "explained", "match"];
// Each key puts first what a reviewer most wants to see.
const keys = {
  "": (row) => rows.indexOf(row),
  id: (row) => row.dataset.id,
  verdict: (row) => severity.indexOf(row.dataset.verdict),
  gap: (row) => -Number(row.dataset.gap.replace("inf", "Infinity")),
};

function filter() {
  const words = byId("find").value.toLowerCase().split(/\s+/);
  const verdict = byId("verdict").value;
  for (const row of rows) {
    const text = row.dataset.words.toLowerCase();
    const wanted = !verdict || row.dataset.verdict === verdict;
    row.hidden = !(wanted && words.every((word) => text.includes(word)));
  }
  for (const family of document.querySelectorAll(".family")) {
    family.hidden = !family.querySelector("details:not([hidden])");
  }
  byId("shown").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} cases`;
}

function sort() {
  const key = keys[byId("sort").value];
  const sorted = [...rows].sort((a, b) => (key(a) > key(b)) - (key(a) < key(b)));
  for (const row of sorted) row.parentElement.append(row);
}

// A link to a cause opens it.
function reveal() {
  const target = byId(decodeURIComponent(location.hash.slice(1)));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

addEventListener("hashchange", reveal);
byId("sort").addEventListener("change", sort);
byId("find").addEventListener("input", filter);
byId("verdict").addEventListener("change", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("filters").hidden = false;
filter();
reveal();
