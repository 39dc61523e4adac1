// Draws the numbers of log_panels.py on a canvas, in place of their picture. Text is only ever drawn, never parsed.
"use strict";
const LEFT = 56, GAP = 12, LINE = 13, INK = "#1f2933", FAINT = "#e4e7eb", MUTED = "#9aa5b1";

async function codes(text) {
  const packed = new Blob([Uint8Array.from(atob(text), letter => letter.charCodeAt(0))]).stream();
  const bytes = new Uint8Array(await new Response(packed.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
  const count = bytes.length / 3;
  let code = 0;
  return Int32Array.from({ length: count }, (_, i) => {
    const change = bytes[i] | bytes[count + i] << 8 | bytes[2 * count + i] << 16;
    return code += change & 1 ? -(change + 1) / 2 : change / 2;
  });
}

function ticks([one, other], count) {
  const low = Math.min(one, other), high = Math.max(one, other), rough = (high - low) / count;
  const unit = 10 ** Math.floor(Math.log10(rough)), step = unit * [1, 2, 5, 10].find(each => each * unit >= rough);
  const found = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) found.push(i * step);
  return found;
}

const shown = (value, digits = 4) => String(Number(value.toPrecision(digits)));
const unscaled = (track, value) => track.log ? 10 ** value : value;

function drawSeries(pen, series, x, y, top, height) {
  const [one, other] = series.values, depth = series.depth;
  pen.strokeStyle = pen.fillStyle = series.color;
  pen.setLineDash(series.dashed ? [5, 3] : []);
  pen.beginPath();
  for (let i = 0, joined = false; i < depth.length; i++) {
    const here = y(depth[i]), near = [y(depth[i - 1]), here, y(depth[i + 1])];
    if (isNaN(here + one[i]) || near.every(each => each < top) || near.every(each => each > height)) {
      joined = false;
    } else if (series.kind === "flag") {
      const above = isNaN(one[i - 1]) ? here - 0.5 : near[0];
      pen.rect(x(0), above, x(1) - x(0), here + 0.5 - above);
    } else if (series.kind === "dots") {
      const radius = depth.length < 300 ? 3.5 : 1;
      pen.fillRect(x(one[i]) - radius, here - radius, 2 * radius, 2 * radius);
    } else if (series.kind === "line") {
      if (!joined) pen.rect(x(one[i]) - 0.25, here - 0.25, 0.5, 0.5);
      pen[joined ? "lineTo" : "moveTo"](x(one[i]), here);
      joined = true;
    } else if (!isNaN(near[2] + one[i + 1]) && Math.round(here) !== Math.round(near[2])) {
      const above = Math.round(here), below = Math.round(near[2]);
      pen.moveTo(x(one[i]), above);
      pen.lineTo(x(other[i]), above);
      pen.lineTo(x(other[i + 1]), below);
      pen.lineTo(x(one[i + 1]), below);
    }
  }
  pen.globalAlpha = series.kind === "band" ? 0.2 : 1;
  series.kind === "line" ? pen.stroke() : pen.fill();
  pen.globalAlpha = 1;
  pen.setLineDash([]);
}

function readings(track, depth, reach) {
  return track.series.flatMap(series => {
    let best = -1, least = reach;
    series.depth.forEach((each, i) => {
      if (Math.abs(each - depth) < least) [best, least] = [i, Math.abs(each - depth)];
    });
    if (best < 0 || isNaN(series.values[0][best])) return [];
    if (series.kind === "flag") return [{ text: series.label, series }];
    const numbers = series.values.map(side => shown(unscaled(track, side[best]))).join(" to ");
    return [{ text: series.kind === "band" || !series.label ? numbers : `${numbers} ${series.label}`, series }];
  });
}

async function animate(figure) {
  const data = JSON.parse(figure.querySelector("script").textContent), arrays = await Promise.all(data.arrays.map(codes));
  const unpack = ({ least, step, array }) => Float64Array.from(arrays[array], code => code ? least + step * (code - 1) : NaN);
  const legend = document.createElement("p");
  for (const series of data.tracks.flatMap(track => track.series)) {
    Object.assign(series, { depth: unpack(series.depth), values: series.values.map(unpack) });
  }
  for (const { label, color, kind, dashed } of data.keys) {
    const mark = Object.assign(document.createElement("span"), { textContent: kind === "line" ? dashed ? "┅" : "━" : "■" });
    Object.assign(mark.style, { color, opacity: kind === "band" ? 0.3 : 1 });
    legend.append(mark, `\u00a0${label.replaceAll(" ", "\u00a0")}\u2003`);
  }
  const [canvas, overlay] = [0, 1].map(() => document.createElement("canvas")), holder = document.createElement("div");
  const help = "Drag to pan. Zoom with Ctrl or Shift and the wheel, by a pinch, or with + and −. Double-click to see all.";
  const thinned = data.stride > 1 ? ` One row in ${data.stride} is shown, to keep the file small.` : "";
  holder.append(canvas, overlay);
  overlay.tabIndex = 0;
  figure.querySelector("figcaption").append(` ${help}${thinned}`);
  figure.prepend(legend, holder);
  figure.classList.add("live");

  const TOP = 36 + LINE * Math.max(...data.tracks.map(track => track.keys.length));
  let view = data.range, width, height, pending = false;
  const y = depth => TOP + (depth - view[0]) / (view[1] - view[0]) * (height - TOP);
  const depthAt = place => view[0] + (place - TOP) / (height - TOP) * (view[1] - view[0]);
  const zoneAt = depth => data.zones.findLast(([, top, base]) => (depth - top) * (depth - base) <= 0)?.[0] ?? "";
  const cleared = surface => {
    Object.assign(surface, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = surface.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    return Object.assign(pen, { font: "11px system-ui, sans-serif", textBaseline: "middle" });
  };
  const write = (pen, text, left, place, color, most) => {
    pen.fillStyle = "#ffffffe0";
    pen.fillRect(left - 2, place - 7, Math.min(pen.measureText(text).width, most) + 4, 14);
    pen.fillStyle = color;
    pen.fillText(text, left, place, most);
  };

  function drawTrack(pen, track) {
    const { left, span, range: [least, most] } = track;
    const x = value => left + (value - least) / (most - least) * span;
    const marks = track.series[0].kind === "flag" ? [] : ticks(track.range, Math.max(span / 30, 3));
    const decades = marks.filter(Number.isInteger);
    pen.textAlign = "center";
    [{ label: track.label, color: INK }, ...track.keys].forEach(({ label, color }, row) => {
      pen.fillStyle = color;
      pen.fillText(label, left + span / 2, 10 + LINE * row, span + GAP - 2);
    });
    for (const tick of track.log && decades.length > 1 ? decades : marks) {
      pen.fillStyle = INK;
      pen.fillText(shown(unscaled(track, tick), track.log ? 2 : 6), x(tick), TOP - 10);
      pen.fillStyle = FAINT;
      pen.fillRect(x(tick), TOP, 1, height);
    }
    pen.fillStyle = FAINT;
    for (const tick of ticks(view, 10)) pen.fillRect(left, y(tick), span, 1);
    pen.save();
    pen.strokeStyle = MUTED;
    pen.beginPath();
    pen.rect(left, TOP, span, height - TOP);
    pen.stroke();
    pen.clip();
    for (const series of track.series) drawSeries(pen, series, x, y, TOP, height);
    pen.restore();
  }

  function draw() {
    [width, height, pending] = [holder.clientWidth, holder.clientHeight, false];
    const unit = (width - LEFT - GAP * data.tracks.length) / data.tracks.reduce((sum, track) => sum + track.width, 0);
    let left = LEFT;
    for (const track of data.tracks) {
      Object.assign(track, { left, span: unit * track.width });
      left += track.span + GAP;
    }
    const pen = cleared(canvas), within = place => Math.min(Math.max(place, TOP), height);
    const zones = data.zones.map(([name, top, base]) => [name, y(top), within(y(base))]);
    pen.fillStyle = "#52606d14";
    zones.forEach(([, top, base], i) => i % 2 || pen.fillRect(LEFT, within(top), width - LEFT - GAP, base - within(top)));
    for (const track of data.tracks) drawTrack(pen, track);
    Object.assign(pen, { textAlign: "right", fillStyle: INK });
    for (const tick of ticks(view, 10)) pen.fillText(shown(tick, 8), LEFT - 6, y(tick));
    pen.textAlign = "left";
    pen.fillText(data.label, 0, TOP - 23, LEFT + data.tracks[0].span / 5);
    for (const [name, top, base] of zones) {
      pen.fillStyle = "#52606d";
      if (top >= TOP) pen.fillRect(LEFT, top, width - LEFT - GAP, 1);
      if (base - within(top) > 15) write(pen, name, LEFT + 4, within(top) + 9, INK, width / 4);
    }
    cleared(overlay);
    figure.dataset.view = view.join(" ");
  }

  function hover(place) {
    const pen = cleared(overlay), depth = depthAt(place), reach = Math.max(Math.abs(depthAt(place + 8) - depth), 1);
    if (place < TOP) return;
    const spoken = [`${shown(depth, 6)} ${zoneAt(depth)}`], way = place > height - 110 ? -1 : 1;
    pen.fillRect(LEFT, place, width - LEFT - GAP, 1);
    write(pen, spoken[0], 4, place - 10 * way, INK, width);
    data.tracks.forEach(track => readings(track, depth, reach).forEach(({ text, series }, row) => {
      if (series.kind === "flag") write(pen, text, 4, place - way * (24 + 14 * row), series.color, width);
      else write(pen, text, track.left + 3, place + way * (12 + 14 * row), series.color, track.span + GAP - 6);
      spoken.push(`${track.label}: ${text}`);
    }));
    overlay.ariaLabel = spoken.join("; ");
  }

  // `about` keeps its place on the screen while the range is scaled, and the range never leaves the log.
  function move(scale, about, shift = 0) {
    const [first, last] = data.range, share = depth => (depth - first) / (last - first);
    const size = Math.min(Math.max((share(view[1]) - share(view[0])) * scale, 1e-4), 1), part = (about - TOP) / (height - TOP);
    const start = Math.min(Math.max(share(depthAt(about - shift)) - part * size, 0), 1 - size);
    view = [start, start + size].map(each => first + each * (last - first));
    if (!pending) pending = requestAnimationFrame(draw);
  }

  let held = null;
  overlay.onpointerdown = event => {
    held = event.offsetY;
    overlay.setPointerCapture(event.pointerId);
  };
  overlay.onpointerup = overlay.onpointercancel = () => held = null;
  overlay.onpointermove = event => {
    if (held === null) return hover(event.offsetY);
    move(1, event.offsetY, event.offsetY - held);
    held = event.offsetY;
  };
  overlay.onpointerleave = () => cleared(overlay);
  overlay.ondblclick = () => move(Infinity, TOP);
  overlay.onwheel = event => {
    // A plain wheel scrolls the page, until the panel has been clicked.
    if (!event.ctrlKey && !event.shiftKey && document.activeElement !== overlay) return;
    event.preventDefault();
    move(Math.exp(Math.max(-0.4, Math.min(0.4, (event.deltaY || event.deltaX) / 100))), event.offsetY);
  };
  overlay.onkeydown = event => {
    const [scale, shift] = { "+": [0.7, 0], "=": [0.7, 0], "-": [1.4, 0], ArrowUp: [1, 60], ArrowDown: [1, -60] }[event.key] ?? [];
    if (!scale || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(scale, (TOP + height) / 2, shift);
  };
  new ResizeObserver(draw).observe(holder);
}

document.querySelectorAll("figure.logs").forEach(animate);
