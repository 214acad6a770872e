"use strict";
// Only shows figures that were computed in Python. No allocation is worked out here.
const byId = (id) => document.getElementById(id);
const body = byId("agencies").tBodies[0];
const rows = [...body.rows];
const headings = [...byId("agencies").tHead.rows[0].cells];
const [POUNDS, FILL_RATE, CHANGE] = [4, 5, 6];

byId("search").addEventListener("input", ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  for (const row of rows) {
    row.hidden = !`${row.cells[0].firstChild.textContent} ${row.dataset.find}`.toLowerCase().includes(wanted);
  }
  byId("nobody").hidden = rows.some((row) => !row.hidden);
});

function sortRows() {
  const column = headings.findIndex((heading) => heading.ariaSort);
  if (column < 0) return;
  const sign = headings[column].ariaSort === "ascending" ? 1 : -1;
  const number = (cell) => {
    const value = parseFloat(cell.textContent.replaceAll(",", ""));
    return Number.isNaN(value) ? sign * Number.MAX_VALUE : value;
  };
  const key = column ? number : (cell) => cell.firstChild.textContent;
  const compare = column ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  const keyed = rows.map((row) => [key(row.cells[column]), row]);
  body.replaceChildren();
  for (const [, row] of keyed.sort((a, b) => sign * compare(a[0], b[0]))) body.append(row);
}

for (const heading of headings) {
  heading.addEventListener("click", () => {
    const order = heading.ariaSort === "ascending" ? "descending" : "ascending";
    for (const other of headings) other.ariaSort = other === heading ? order : null;
    sortRows();
  });
}

const stops = JSON.parse(byId("stops").textContent);
if (stops.length) {
  const chosen = stops.findIndex((stop) => stop.chosen);
  const plain = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 });
  const signed = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2, signDisplay: "exceptZero" });
  const percent = (permille) => `${(permille / 10).toFixed(1)}%`;
  // The month's own figures are kept, since its fill rates are those from before rounding.
  const counties = [...document.querySelectorAll("#counties [data-county]")].map((row) => {
    const [pounds, fillRate] = [...row.cells].slice(-2);
    return { ...row.dataset, pounds, fillRate, decided: fillRate.textContent };
  });
  const showCounties = (stop) => {
    const sums = new Map();
    rows.forEach(({ dataset }, n) => sums.set(dataset.county, (sums.get(dataset.county) ?? 0) + stop.pounds[n]));
    for (const { county, need, pounds, fillRate, decided } of counties) {
      pounds.textContent = plain.format(sums.get(county));
      fillRate.textContent = stop.chosen || !Number(need) ? decided : percent((1000 * sums.get(county)) / need);
    }
  };
  const show = (at) => {
    const stop = stops[at];
    byId("slider").value = at;
    byId("slider").ariaValueText = stop.text.setting;
    document.body.classList.toggle("trying", at !== chosen);
    for (const [id, text] of Object.entries(stop.text)) byId(id).textContent = text;
    stops.forEach((_, n) => byId(`stop-${n}`).classList.toggle("on", n === at));
    rows.forEach(({ cells }, n) => {
      cells[POUNDS].textContent = plain.format(stop.pounds[n]);
      cells[CHANGE].textContent = signed.format(stop.pounds[n] - stops[chosen].pounds[n]);
      if (cells[FILL_RATE].textContent !== "–") cells[FILL_RATE].textContent = percent(stop.permille[n]);
    });
    const highest = stop.permille.reduce((a, b) => Math.max(a, b), 1);
    for (const bar of document.querySelectorAll("[data-bar]")) {
      const permille = stop.permille[bar.dataset.bar];
      bar.style.width = `${(100 * permille) / highest}%`;
      bar.parentElement.nextElementSibling.textContent = percent(permille);
    }
    showCounties(stop);
    sortRows();
  };
  byId("slider").addEventListener("input", ({ target }) => show(Number(target.value)));
  byId("back").addEventListener("click", () => show(chosen));
  show(chosen);
}
