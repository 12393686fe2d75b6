"use strict";
// Lays out one order's cards in lanes and joins them with arrows. Cards are measured first, and
// each instant then gets the least room that keeps every label clear.

const LAYOUT = { names: 92, axis: 30, line: 30, rise: 14, below: 12, gap: 14, step: 62, bend: 10 };

function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function put(node, left, top) {
  Object.assign(node.style, { left: `${left}px`, top: `${top}px` });
}

function cardOf(lines) {
  const rule = (id) => element("span", "rule", element("b", "", id), ` ${DATA.rules[id] ?? ""}`);
  const parts = lines.map((line) =>
    element(
      "div", `line ${line.kind}`,
      element("span", "text", line.text),
      ...(line.note ? [" ", element("span", "why", line.note)] : []),
      ...(line.rules ?? []).map(rule),
    ),
  );
  const kind = ["fill", "refusal"].find((each) => lines.some((line) => line.kind === each));
  return element("div", `card ${kind ?? lines[0]?.kind ?? "step"}`, ...(parts.length ? parts : ["arrived"]));
}

function drawTimeline(box, timeline) {
  const canvas = shape("svg", {});
  const lanes = timeline.lanes.map((lane) => ({
    node: element("div", "lane", element("b", "", lane.name)),
    quote: lane.quote && element("div", "shown", lane.quote.text),
  }));
  const cards = timeline.cards.map((card) => ({ ...card, node: cardOf(card.lines) }));
  const arrows = timeline.arrows.map((arrow) => ({
    kind: arrow.kind,
    from: cards[arrow.from],
    to: cards[arrow.to],
    label: arrow.labels.length ? element("div", "label", arrow.labels.join("\n")) : null,
  }));
  const ticks = timeline.times.map((time) => element("div", "tick", time));
  box.style.width = "";
  box.replaceChildren(
    ...lanes.map((lane) => lane.node), canvas, ...ticks,
    ...[...lanes.map((lane) => lane.quote), ...arrows.map((arrow) => arrow.label)].filter(Boolean),
    ...cards.map((card) => card.node),
  );
  for (const card of cards) [card.width, card.height] = [card.node.offsetWidth, card.node.offsetHeight];

  const columns = placeColumns(lanes, cards, arrows, ticks);
  const height = placeLanes(lanes, cards, arrows);
  const width = Math.max(...cards.map((card) => card.left + card.width)) + LAYOUT.gap;
  Object.assign(box.style, { width: `${width}px`, height: `${height}px` });
  canvas.setAttribute("width", width);
  canvas.setAttribute("height", height);

  columns.forEach((x, at) => {
    put(ticks[at], x, 6);
    canvas.append(shape("path", { class: "instant", d: `M${x},6V${height}` }));
  });
  for (const card of cards) put(card.node, card.left, card.top);
  lanes.forEach((lane, at) => {
    if (lane.quote) placeQuote(lane, cards.filter((card) => card.lane === at), cards[0].left);
  });
  for (const arrow of arrows) drawArrow(canvas, arrow);
}

function placeColumns(lanes, cards, arrows, ticks) {
  const quotes = Math.max(0, ...lanes.map((lane) => lane.quote?.offsetWidth ?? 0));
  const free = lanes.map(() => 0);
  const columns = [];
  ticks.forEach((_, column) => {
    const here = cards.filter((card) => card.column === column);
    const step = column && Math.max(LAYOUT.step, ticks[column - 1].offsetWidth + 8);
    let x = column ? columns[column - 1] + step : LAYOUT.names + quotes + 8;
    for (const card of here) x = Math.max(x, free[card.lane]);
    for (const { from, to, label } of arrows.filter((arrow) => arrow.label && arrow.to.column === column)) {
      const since = Math.max((from.left ?? 0) + 2 * LAYOUT.gap, free[to.lane]);
      x = Math.max(x, since + label.offsetWidth + LAYOUT.gap);
    }
    // A child crosses the lanes as it leaves, and other arrows as they arrive: keep those clear.
    for (const { from, to, label } of arrows) {
      if ((label ? from : to).column !== column) continue;
      const [first, last] = [from.lane, to.lane].sort((a, b) => a - b);
      const crossed = label ? free.slice(first, last + 1) : free.slice(first + 1, last);
      x = Math.max(x, ...crossed.map((edge) => edge - LAYOUT.gap));
    }
    for (const card of here) {
      card.left = x;
      free[card.lane] = x + card.width + LAYOUT.gap;
    }
    columns.push(x);
  });
  return columns;
}

function placeLanes(lanes, cards, arrows) {
  let top = LAYOUT.axis;
  lanes.forEach((lane, at) => {
    const mine = cards.filter((card) => card.lane === at);
    const labels = arrows.filter((arrow) => arrow.label && arrow.to.lane === at);
    lane.y = top + Math.max(LAYOUT.line - 4, ...labels.map(({ label }) => label.offsetHeight + 10));
    for (const card of mine) card.top = lane.y - LAYOUT.rise;
    const ends = mine.map((card) => card.top + card.height);
    const bottom = Math.max(lane.y + (lane.quote ? 28 : 12), ...ends) + LAYOUT.below;
    Object.assign(lane.node.style, { top: `${top}px`, height: `${bottom - top}px` });
    lane.node.firstChild.style.paddingTop = `${lane.y - top - 9}px`;
    top = bottom;
  });
  return top;
}

// The bar runs to the lane's first card, or else to the order's arrival.
function placeQuote(lane, cards, arrival) {
  const end = cards.length ? Math.min(...cards.map((card) => card.left)) : arrival;
  put(lane.quote, LAYOUT.names, lane.y + 8);
  lane.quote.style.width = `${end - LAYOUT.names}px`;
}

function drawArrow(canvas, { kind, from, to, label }) {
  const down = to.top > from.top ? 1 : -1;
  const [x, y] = [from.left + LAYOUT.gap, down > 0 ? from.top + from.height : from.top];
  let line, head;
  if (kind === "child") {
    const [endX, endY, bend] = [to.left, to.top + LAYOUT.rise, LAYOUT.bend];
    line = `M${x},${y}V${endY - down * bend}q0,${down * bend} ${bend},${down * bend}H${endX - 8}`;
    head = `M${endX},${endY}l-10,-5v10z`;
    put(label, endX - label.offsetWidth - LAYOUT.gap, endY - label.offsetHeight - 3);
  } else {
    // It runs along the edge of its own lane, where no card is, and then straight across the rest.
    const endX = to.left + Math.min(LAYOUT.gap + from.lane * 7, to.width - 8);
    const endY = down > 0 ? to.top : to.top + to.height;
    const [edge, bend] = [y + down * 7, 5];
    line = `M${x},${y}V${edge - down * bend}q0,${down * bend} ${bend},${down * bend}`;
    line += `H${endX - bend}q${bend},0 ${bend},${down * bend}V${endY - down * 6}`;
    head = `M${endX},${endY}l-3.5,${-down * 7}h7z`;
  }
  canvas.append(
    shape("path", { class: `arrow ${kind}`, d: line }),
    shape("path", { class: `head ${kind}`, d: head }),
  );
}
