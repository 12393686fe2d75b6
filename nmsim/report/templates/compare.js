"use strict";
// A small bar chart for each measure.

const distinct = new Set(DATA.labels).size === DATA.labels.length;
const names = distinct ? DATA.labels : DATA.folders;

// The grid settles its columns before any chart takes its width.
const boxes = DATA.lines.map(([, title, unit]) => {
  const box = element("div");
  byId("charts").append(element("section", "", element("h3", "", `${title}, ${unit}`), box));
  return box;
});

DATA.lines.forEach(([, , , cells], place) => {
  const bars = cells.map((text, run) => ({
    name: names[run],
    text,
    value: text === "n/a" ? null : Number(text.replaceAll(",", "")),
    colour: COLOURS[run % COLOURS.length],
  }));
  drawBars(boxes[place], bars);
});
