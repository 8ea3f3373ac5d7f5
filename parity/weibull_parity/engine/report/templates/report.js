"use strict";
const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const rows = all(".family > details");
const families = new Map(rows.map((row) => [row, row.parentElement]));
const fields = ["find", "verdict", "sort"].map(byId);

// The filter and the order.

const size = (text) => Number(text.replace("inf", "Infinity"));
// Each key puts first what a reviewer most wants to see.
const sortKeys = {
  id: (row) => row.dataset.id,
  verdict: (row) => -row.dataset.rank,
  gap: (row) => -size(row.dataset.gap),
  largest: (row) => -size(row.dataset.largest),
};

// Without accents, and with one kind of dash.
const searchable = (text) =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/\p{Pd}/gu, "-").toLowerCase();

let order = "";
function sort() {
  if (order === byId("sort").value) return;
  order = byId("sort").value;
  const key = sortKeys[order];
  if (key) {
    const sorted = [...rows].sort((a, b) => (key(a) > key(b)) - (key(a) < key(b)));
    byId("case-list").append(...sorted);
  } else {
    for (const row of rows) families.get(row).append(row);
  }
}

function filter() {
  const find = byId("find").value.trim();
  const verdict = byId("verdict").value;
  const words = searchable(find).split(/\s+/);
  for (const row of rows) {
    const text = searchable(row.dataset.words);
    const wanted = !verdict || row.dataset.verdict === verdict;
    row.hidden = !(wanted && words.every((word) => text.includes(word)));
  }
  for (const family of all(".family")) {
    family.hidden = !family.querySelector(".item:not([hidden])");
  }
  const shown = rows.filter((row) => !row.hidden).length;
  const count = `${shown} of ${rows.length} cases`;
  byId("shown").value = count;

  const conditions = [];
  if (find) conditions.push(`the words “${find}”`);
  if (verdict) conditions.push(`the verdict “${verdict}”`);
  const notice = document.querySelector(".filtered");
  notice.textContent = `Filtered: only the ${count} with ${conditions.join(" and ")}.`;
  notice.hidden = shown === rows.length;
}

// The address is #TARGET?find=…&verdict=…&sort=…

function writeAddress(target) {
  const set = fields.filter((field) => field.value);
  const query = new URLSearchParams(set.map((field) => [field.id, field.value]));
  const place = encodeURI(target).replace(/[?#]/g, encodeURIComponent);
  history.replaceState(null, "", set.length ? `#${place}?${query}` : `#${place}`);
}

function targetOf(place) {
  try {
    return byId(decodeURIComponent(place));
  } catch {
    return null; // a link that was cut short
  }
}

function followAddress() {
  const [place, ...rest] = location.hash.slice(1).split("?");
  const query = new URLSearchParams(rest.join("?"));
  for (const field of fields) {
    field.value = query.get(field.id) ?? "";
    if (field.selectedIndex < 0) field.value = ""; // no case has that verdict now
  }
  sort();
  filter();
  const target = targetOf(place);
  if (target instanceof HTMLDetailsElement) {
    target.open = true;
    target.querySelector("summary").focus({ preventScroll: true });
  }
  target?.scrollIntoView();
}

function onClick(event) {
  const link = event.target.closest("a");
  if (link) {
    // A link to the present address changes nothing, so the browser would not tell.
    if (link.getAttribute("href") === location.hash) followAddress();
    return;
  }
  const item = event.target.closest("summary")?.parentElement;
  if (item?.id) writeAddress(item.open ? item.closest("main > section").id : item.id);
}

// Copying.

async function copy(pre) {
  try {
    await navigator.clipboard.writeText(pre.textContent);
    return "Copied";
  } catch {
    // A page that is served over plain HTTP has no navigator.clipboard.
    getSelection().selectAllChildren(pre);
    return document.execCommand("copy") ? "Copied" : "Selected";
  }
}

function addCopyButton(block) {
  const button = document.createElement("button");
  button.textContent = "Copy";
  button.setAttribute("aria-label", `Copy ${block.dataset.what}`);
  button.addEventListener("click", async () => {
    button.textContent = await copy(block.querySelector("pre"));
    byId("announced").value = `${button.textContent} ${block.dataset.what}`;
    setTimeout(() => (button.textContent = "Copy"), 2000);
  });
  block.append(button);
}

// Paper cannot be unfolded.

let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint.push(...all("details:not([open])"));
  for (const item of openedForPrint) item.open = true;
});
addEventListener("afterprint", () => {
  for (const item of openedForPrint) item.open = false;
  openedForPrint = [];
});

all(".code").forEach(addCopyButton);
addEventListener("click", onClick);
addEventListener("hashchange", followAddress);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("filters").addEventListener("input", () => {
  sort();
  filter();
  writeAddress("cases");
});
byId("filters").hidden = false;
followAddress();
