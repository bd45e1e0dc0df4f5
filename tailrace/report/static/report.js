// Draws the report's charts and sorts and filters its tables.
"use strict";

const PHONE_PX = 480;
const PHONE_MAP_LABELS = 4;

// A view box lets the print style sheet scale a chart to the paper without drawing it again.
function makeScalable(chart) {
  for (const svg of chart.querySelectorAll("svg.main-svg")) {
    const [width, height] = [svg.getAttribute("width"), svg.getAttribute("height")];
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    chart.style.setProperty("--shape", `${width} / ${height}`);
    chart.style.setProperty("--width", `${width}px`);
  }
}

function fitToPhone(chart, layout) {
  layout.font.size = 11;
  const { yaxis } = layout;
  if (yaxis.scaleanchor) {
    layout.height = chart.clientWidth + 20;
    layout.annotations = layout.annotations.slice(0, PHONE_MAP_LABELS);
    chart.style.minHeight = "";
  } else if (yaxis.ticktext) {
    const lines = yaxis.ticktext.map((text) => text.match(/\S.{0,19}(?=\s|$)|\S+/g) ?? []);
    yaxis.ticktext = lines.map((parts) => parts.join("<br>"));
    const tallest = Math.max(...lines.map((parts) => parts.length));
    layout.height = Math.max(layout.height, 60 + lines.length * (6 + 14 * tallest));
  }
}

async function draw(chart) {
  const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
  if (chart.clientWidth < PHONE_PX) fitToPhone(chart, layout);
  await Plotly.newPlot(chart, data, layout, { displayModeBar: false, responsive: true });
  makeScalable(chart);
  chart.on("plotly_afterplot", () => makeScalable(chart));
  chart.on("plotly_click", ({ points: [point] }) => {
    if (point.customdata) location.href = document.documentElement.dataset.root + point.customdata;
  });
  chart.dataset.drawn = "";
}

function sortBy(heading) {
  const numeric = heading.classList.contains("number");
  const was = heading.getAttribute("aria-sort");
  const descending = was ? was === "ascending" : numeric;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const compare = (a, b) => {
    const sign = descending ? -1 : 1;
    if (!numeric) return sign * a.textContent.localeCompare(b.textContent, "en", { numeric: true });
    const [x, y] = [a.dataset.sort, b.dataset.sort];
    // Blanks go last in either direction.
    if (x === undefined || y === undefined) return (x === undefined) - (y === undefined);
    return sign * (x - y);
  };
  const body = heading.closest("table").tBodies[0];
  const at = heading.cellIndex;
  body.append(...[...body.rows].sort((a, b) => compare(a.cells[at], b.cells[at])));
}

for (const heading of document.querySelectorAll("thead th")) {
  heading.addEventListener("click", () => sortBy(heading));
}

for (const filter of document.querySelectorAll(".filter")) {
  filter.addEventListener("input", () => {
    const wanted = filter.value.split(/\s+/).filter(Boolean);
    // Two capitals are a state, which would otherwise be found inside many a name.
    const has = (cells, word) =>
      /^[A-Z]{2}$/.test(word)
        ? cells.includes(word)
        : cells.some((cell) => cell.toLowerCase().includes(word.toLowerCase()));
    for (const row of filter.nextElementSibling.querySelectorAll("tbody tr")) {
      const cells = [...row.cells].map((cell) => cell.textContent);
      row.hidden = !wanted.every((word) => has(cells, word));
    }
  });
}

addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll("details:not([open])");
  closed.forEach((details) => (details.open = true));
  const close = () => closed.forEach((details) => (details.open = false));
  addEventListener("afterprint", close, { once: true });
});

document.querySelectorAll(".chart").forEach(draw);
