// A card for each finding, with its stacks and its chain.
"use strict";

/** @param {{link: string, label: string, place: string, is_handler: boolean, is_cut: boolean}[]} steps */
function chainView(steps) {
  const list = element("ol.chain");
  for (const step of steps) {
    const box = element(step.is_handler ? "span.box.handler" : "span.box", element("code", step.label),
                        step.place && element("span.faint", ` ${step.place}`));
    list.append(element(step.is_cut ? "li.cut" : "li", step.link && element("div.link", step.link), box,
                        step.is_cut && element("strong", "← cut here")));
  }
  return list;
}

/** @param {{role: string, site: string, frames: [string, boolean][]}} place */
function placeView(place) {
  const stack = element("ol.stack.code");
  const view = element("details", element("summary", element("span.role", place.role), element("code", place.site)),
                       stack);
  view.addEventListener("toggle", () => {
    stack.append(...place.frames.map(([label, isOwn]) => element(isOwn ? "li.own" : "li", label)));
  }, { once: true });
  return view;
}

function findingView(finding) {
  const rows = finding.details.map((row) => element("tr", ...row.map((cell) => element("td.code", cell))));
  return element(
    `article.finding.${finding.severity}`,
    element("div.tags", element("strong", `${finding.severity}: ${finding.kind}`),
            ...finding.tags.map((tag) => element("span", tag))),
    element("h3", finding.message),
    finding.chain.length > 0 && chainView(finding.chain),
    rows.length > 0 && element("table", ...rows),
    ...finding.places.map(placeView),
    element("p", element("b", "To fix: "), finding.fix));
}

function findingsSection({ findings }) {
  return [element("div", ...findings.map(findingView))];
}
