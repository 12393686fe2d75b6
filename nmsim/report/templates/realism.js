"use strict";
// The day's shape: a line for the recording and one for the simulation.

// The grid settles its columns before any chart takes its width.
const charts = Object.entries(DATA.shapes).map(([title, sides]) => {
  const box = element("div");
  byId("charts").append(element("section", "", element("h3", "", title), box));
  return [box, sides];
});

for (const [box, sides] of charts) {
  const traces = ["recorded", "simulated"].map((name, side) => ({
    name, x: DATA.times, y: sides[side], mode: "lines+markers", line: { color: COLOURS[side] },
  }));
  plot(box, traces, {
    height: 240,
    margin: { l: 40, r: 8, t: 4, b: 44 },
    xaxis: { type: "category", fixedrange: true },
    yaxis: { rangemode: "tozero", fixedrange: true },
    legend: { orientation: "h", y: 1.1 },
  });
}
