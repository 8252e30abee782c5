"use strict";
// Sorts, searches and pages each listing. Names reach the page through textContent alone.

const SEEN_AT_A_GLANCE = 12;
const collator = new Intl.Collator("en", { numeric: true });
const SECONDS = { d: 86400, h: 3600, min: 60, ms: 1e-3 };
const grouped = (count) => count.toLocaleString("en");

function enliven(listing) {
  const find = (selector) => listing.querySelector(selector);
  const { noun, pageRows, columns } = JSON.parse(find("script").textContent);
  const headers = [...listing.querySelectorAll("th")];
  const isNumeric = headers.map((header) => header.classList.contains("number"));
  const cells = columns.map(({ lines, picks }) => {
    const texts = lines.split("\n");
    return picks ? picks.map((pick) => texts[pick]) : texts;
  });
  const names = cells.filter((_, column) => !isNumeric[column]);
  const asListed = cells[0].map((_, row) => row);
  let sorted = asListed;
  let found = asListed;
  let first = 0;
  let searchable;

  function draw() {
    const shown = found.slice(first, first + pageRows);
    const body = find("tbody");
    body.replaceChildren();
    for (const row of shown) {
      const line = body.insertRow();
      cells.forEach((texts, column) => {
        const cell = line.insertCell();
        cell.textContent = texts[row];
        cell.classList.toggle("number", isNumeric[column]);
      });
    }
    const query = find("input").value.trim();
    const range = `${grouped(first + 1)}–${grouped(first + shown.length)} of ${grouped(found.length)}`;
    const subject = query ? `matches for “${query}”` : noun;
    const isWhole = !query && shown.length === found.length;
    find(".status").textContent = isWhole ? "" : `${shown.length ? range : "No"} ${subject}`;
    find(".previous").disabled = first === 0;
    find(".next").disabled = first + pageRows >= found.length;
  }

  // A row must hold every word, each in any of its names.
  function search() {
    const words = find("input").value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length) {
      searchable ??= asListed.map((row) => names.map((texts) => texts[row]).join("\n").toLowerCase());
    }
    found = sorted.filter((row) => words.every((word) => searchable[row].includes(word)));
    first = 0;
    draw();
  }

  // Names go up first, and numbers down. A third click restores the order of the file.
  function sortBy(column) {
    const turns = isNumeric[column] ? ["descending", "ascending"] : ["ascending", "descending"];
    const order = turns[turns.indexOf(headers[column].getAttribute("aria-sort")) + 1];
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    sorted = asListed;
    if (order) {
      headers[column].setAttribute("aria-sort", order);
      const keys = isNumeric[column] ? cells[column].map(toNumber) : ranks(cells[column]);
      const sign = order === "ascending" ? 1 : -1;
      const blanksLast = (a, b) => Number.isNaN(keys[a]) - Number.isNaN(keys[b]);
      sorted = [...asListed].sort((a, b) => blanksLast(a, b) || sign * (keys[a] - keys[b]) || 0);
    }
    search();
  }

  function turnPage(pages) {
    first += pages * pageRows;
    draw();
  }

  if (asListed.length < 2) return;
  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.textContent = header.textContent;
    button.addEventListener("click", () => sortBy(column));
    header.replaceChildren(button);
  });
  find("input").addEventListener("input", search);
  find(".previous").addEventListener("click", () => turnPage(-1));
  find(".next").addEventListener("click", () => turnPage(1));
  find(".previous").hidden = find(".next").hidden = asListed.length <= pageRows;
  find(".tools").hidden = asListed.length <= SEEN_AT_A_GLANCE;
  draw();
}

// The value of "1,250.5", "$3.20" or "1 h 35 min", and NaN for a cell without one.
function toNumber(text) {
  const parts = [...text.split(" + ")[0].replaceAll(",", "").matchAll(/(\d[\d.]*(?:e-?\d+)?)(?: (\w+))?/g)];
  const size = parts.reduce((sum, [, digits, unit]) => sum + digits * (SECONDS[unit] ?? 1), 0);
  return parts.length ? (text.startsWith("-") ? -size : size) : NaN;
}

// Collating is slow, so each distinct name goes through it once.
function ranks(texts) {
  const inOrder = [...new Set(texts)].sort(collator.compare);
  const rank = new Map(inOrder.map((text, place) => [text, place]));
  return texts.map((text) => rank.get(text));
}

document.querySelectorAll(".listing").forEach(enliven);
