// The flame graph, with the outermost calls at the top. Each bar is a button that zooms in on it.
"use strict";

const BAR_HEIGHT = 24;
const NARROWEST_BAR = 0.004;

/** @param {{nodes: [number, string, string, number, boolean][]}} flame A parent comes before its children. */
function flameSection({ nodes: listed }) {
  const root = { callback: "all calls", signal: "", self: 0, total: 0, children: [] };
  const nodes = [root];
  for (const [parent, callback, signal, self, isOwn] of listed) {
    nodes.push({ parent: nodes[parent], callback, signal, self, isOwn, total: 0, children: [] });
    nodes[parent].children.push(nodes.at(-1));
  }
  for (const node of nodes.slice(1).reverse()) {
    node.total += node.self;
    node.parent.total += node.total;
  }

  const graph = element("div.flame");
  const readout = element("p.readout");
  const nameOf = (node) => (node.signal ? `${node.callback} ← ${node.signal}` : node.callback);

  function addBar(node, depth, left, width) {
    const bar = element(node.isOwn ? "button.own" : "button", nameOf(node));
    const story = printable(`${nameOf(node)}: ${duration(node.total)}, and ${duration(node.self)} in itself`);
    bar.setAttribute("aria-label", story);
    Object.assign(bar.style, { top: `${depth * BAR_HEIGHT}px`, left: `${left * 100}%`, width: `${width * 100}%` });
    bar.onmouseenter = bar.onfocus = () => { readout.textContent = story; };
    bar.onclick = () => zoomOn(node).focus();
    graph.append(bar);
    return bar;
  }

  // Returns how deep the bars reach.
  function addChildren(node, depth, left, scale) {
    let deepest = depth;
    for (const child of node.children.sort((a, b) => b.total - a.total)) {
      const width = child.total * scale;
      if (!(width >= NARROWEST_BAR)) break;
      addBar(child, depth, left, width);
      deepest = Math.max(deepest, addChildren(child, depth + 1, left, scale));
      left += width;
    }
    return deepest;
  }

  function zoomOn(node) {
    graph.replaceChildren();
    const path = [];
    for (let step = node; step; step = step.parent) path.unshift(step);
    const bars = path.map((step, depth) => addBar(step, depth, 0, 1));
    graph.style.height = `${addChildren(node, path.length, 0, 1 / node.total) * BAR_HEIGHT}px`;
    return bars.at(-1);
  }

  graph.addEventListener("keydown", (event) => {
    if (event.key === "Escape") zoomOn(root).focus();
  });
  zoomOn(root);
  return [element("p.faint", "Each bar is a handler, under the one that led to its signal. The program's own are " +
                             "orange. Choose a bar to zoom in, and press Escape to see all."),
          graph, readout];
}
