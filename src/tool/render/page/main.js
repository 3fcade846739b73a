// Lays out the page from its data, which src/tool/render/page.cpp writes.
"use strict";

const SECTIONS = { findings: findingsSection, table: tableSection, flame: flameSection, plot: plotSection };
const data = JSON.parse(document.getElementById("data").textContent);

document.title = printable(data.title);
document.body.append(element(
  "main",
  element("h1", data.title),
  element("p.faint", data.summary),
  ...data.warnings.map((warning) => element("p.caution", warning)),
  ...data.sections.map((section) => element(`section.${section.type}-section`, element("h2", section.title),
                                            ...SECTIONS[section.type](section)))));
