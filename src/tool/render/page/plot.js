// The live handlers over time, drawn by uPlot.
"use strict";

/** @param {{seconds: number[], lines: {label: string, live: number[]}[]}} plot */
function plotSection({ seconds, lines }) {
  if (seconds.length < 2) return [element("p.faint", "There was one census. With --every, there are more to plot.")];
  const frame = element("div");
  frame.setAttribute("role", "img");
  frame.setAttribute("aria-label", "The live handlers over time. The table below has the numbers.");

  // Functions, so that a change between light and dark needs only a redraw.
  const colour = (name, index = 0) => () => {
    const colours = getComputedStyle(document.documentElement).getPropertyValue(name).split(",");
    return colours[index % colours.length].trim();
  };
  const axis = { stroke: colour("--faint"), grid: { stroke: colour("--rule"), width: 1 }, ticks: { show: false } };
  const plot = new uPlot({
    width: 800,
    height: 320,
    scales: { x: { time: false }, y: { range: (_, least, most) => [0, Math.max(1, most * 1.05)] } },
    axes: [{ ...axis, label: "seconds" }, { ...axis, label: "live handlers", size: 70 }],
    series: [{ label: "seconds" }, ...lines.map((line, index) => (
      { label: printable(line.label), stroke: colour("--series", index), width: 2 }))],
  }, [seconds, ...lines.map((line) => line.live)], frame);
  new ResizeObserver(() => plot.setSize({ width: frame.clientWidth, height: 320 })).observe(frame);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw());
  return [frame];
}
