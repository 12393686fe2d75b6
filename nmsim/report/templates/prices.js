"use strict";
// The NBBO, venues' quotes and trades. Times are microseconds since the first day's midnight:
// Plotly's date axis stops at a tenth of a millisecond, which is longer than a sweep's hops.

const SECOND = 1e6;
const DAY = 86400 * SECOND;
const TICKS = [
  ...[1, 10, 100, 1e3, 1e4, 1e5].flatMap((unit) => [unit, 2 * unit, 5 * unit]),
  ...[1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800].map((seconds) => seconds * SECOND),
  ...[1, 2, 3, 6, 12, 24, 48, 168, 720].map((hours) => hours * 3600 * SECOND),
];

function dateOf(prices, time) {
  return new Date(Date.parse(prices.day) + Math.floor(time / 1000)).toISOString().slice(0, 10);
}

function clockOf(time) {
  const micros = String(((time % SECOND) + SECOND) % SECOND).padStart(6, "0");
  return `${new Date(Math.floor(time / 1000)).toISOString().slice(11, 19)}.${micros}`;
}

function dollars(micros) {
  const part = String(micros % 1e6).padStart(6, "0").replace(/0{1,4}$/, "");
  return `${Math.floor(micros / 1e6)}.${part}`;
}

function timesOf(series) {
  let time = 0;
  return series.steps.map((step) => (time += step));
}

// A price holds until the next point, even when that is an empty side.
function steps(series, end, name, style) {
  const times = timesOf(series);
  const [x, y, text] = [[], [], []];
  const add = (time, price) => {
    x.push(time);
    y.push(price && price / 1e6);
    text.push(price ? `${plain(name)} ${dollars(price)}<br>${clockOf(time)}` : "");
  };
  series.prices.forEach((price, at) => {
    add(times[at], price);
    if (price && !series.prices[at + 1]) add(times[at + 1] ?? end, price);
  });
  const line = { shape: "hv", ...style.line };
  return { x, y, text, name: plain(name), mode: "lines", hoverinfo: "text", ...style, line };
}

function tradeMarks(trades) {
  const x = timesOf(trades);
  const many = x.length > 300;
  return {
    x, y: trades.prices.map((price) => price / 1e6), name: "trades", mode: "markers",
    text: x.map((time, at) => {
      const where = plain(trades.venues[trades.venue[at]]);
      return `${where} printed ${trades.qty[at]} at ${dollars(trades.prices[at])}<br>${clockOf(time)}`;
    }),
    hoverinfo: "text",
    marker: { color: "#1b2433", size: many ? 4 : 8, opacity: many ? 0.4 : 0.75 },
  };
}

function timeTicks(prices, [from, to], width) {
  const most = Math.max(width / 130, 2);
  const step = TICKS.find((each) => (to - from) / each <= most) ?? TICKS.at(-1);
  const digits = step >= 60 * SECOND ? 5 : step >= SECOND ? 8 : step >= 1000 ? 12 : 15;
  const tickvals = [];
  for (let time = Math.ceil(from / step) * step; time <= to; time += step) tickvals.push(time);
  const ticktext = tickvals.map((time, at) => {
    const newDay = !at || dateOf(prices, time) !== dateOf(prices, tickvals[at - 1]);
    return clockOf(time).slice(0, digits) + (newDay ? `<br>${dateOf(prices, time)}` : "");
  });
  return { tickvals, ticktext };
}

// Every trade in view, and the NBBO but for its wildest fiftieth: stub quotes would flatten it.
function priceRange([bid, ask, trades], [from, to]) {
  const within = (trace, held) =>
    trace.y.filter((y, at) => y && trace.x[at] <= to && (trace.x[at + held] ?? to) >= from);
  const quoted = [...within(bid, 1), ...within(ask, 1)].sort((a, b) => a - b);
  const cut = Math.floor(quoted.length / 100);
  const prices = [...within(trades, 0), quoted[cut], quoted.at(-1 - cut)].filter(Boolean);
  if (!prices.length) return null;
  const [low, high] = [Math.min, Math.max].map((pick) => prices.reduce((a, b) => pick(a, b)));
  const room = Math.max((high - low) * 0.08, high * 0.0002);
  return [low - room, high + room];
}

function priceFormat(range) {
  return range && range[1] - range[0] < 0.08 ? "$.4f" : "$.2f";
}

// `venues` are those whose quotes are drawn, and `span` is the time in view.
function drawPrices(box, prices, venues, span, onZoom) {
  const room = Math.max((prices.end - prices.start) * 0.01, 50);
  const end = prices.end + room;
  const range = span ?? [prices.start - room, end];
  const busy = prices.kept > 200;
  const best = (side, name, color) =>
    steps(prices.nbbo[side], end, name, { line: { color, width: busy ? 1.2 : 2.5 } });
  const main = [best("bid", "NBB", "#1a9a6c"), best("ask", "NBO", "#d1495b"), tradeMarks(prices.trades)];
  const palette = COLOURS.filter((colour) => !main.some((trace) => trace.line?.color === colour));
  const quotes = venues.flatMap((venue) => {
    const color = palette[prices.venues.indexOf(venue) % palette.length];
    const style = { legendgroup: venue.name, opacity: busy ? 0.7 : 0.4, line: { color, width: busy ? 1 : 7 } };
    return [
      { ...steps(venue.bid, end, `${venue.name} bid`, style), name: plain(venue.name) },
      { ...steps(venue.ask, end, `${venue.name} offer`, style), showlegend: false },
    ];
  });
  const scale = priceRange(main, range);
  const grid = { gridcolor: "#edf0f4", zeroline: false, automargin: true };
  const layout = {
    height: 440,
    margin: { l: 50, r: 12, t: 8, b: 40 },
    hovermode: "closest",
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    xaxis: { ...grid, range, ...timeTicks(prices, range, box.clientWidth) },
    yaxis: { ...grid, range: scale, fixedrange: true, tickformat: priceFormat(scale) },
  };
  // A busy day's trades would bury the NBBO, so they go beneath it.
  const layers = busy ? [main[2], main[0], main[1]] : main;
  const traces = [...quotes, ...layers.map((trace) => ({ ...trace, legendrank: 1 }))];
  plot(box, traces, layout, { doubleClick: false });
  box.on("plotly_relayout", (change) => {
    if (!("xaxis.range[0]" in change || "xaxis.range[1]" in change)) return;
    const now = [...box.layout.xaxis.range];
    const ticks = timeTicks(prices, now, box.clientWidth);
    const fitted = priceRange(main, now) ?? box.layout.yaxis.range;
    onZoom(now);
    Plotly.relayout(box, {
      "xaxis.tickvals": ticks.tickvals,
      "xaxis.ticktext": ticks.ticktext,
      "yaxis.range": fitted,
      "yaxis.tickformat": priceFormat(fitted),
    });
  });
}
