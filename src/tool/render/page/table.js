// A table to sort and filter. Only the rows in view are elements, so it may have any number.
"use strict";

const ROWS_AT_A_TIME = 100;
const FORMATS = {
  text: (value) => value,
  count: (value) => NUMBERS.format(value),
  change: (value) => (value === 0 ? "" : (value > 0 ? "+" : "") + NUMBERS.format(value)),
  time: (value) => (value === 0 ? "" : duration(value)),
};

/** @param {{title: string, columns: [string, keyof FORMATS][], rows: (string|number)[][]}} table */
function tableSection({ title, columns, rows }) {
  const body = element("tbody");
  const filter = Object.assign(element("input"), { type: "search", placeholder: "Filter" });
  const status = element("span.faint");
  const more = element("button.more", "Show more");
  filter.setAttribute("aria-label", `Filter ${title}`);
  status.setAttribute("role", "status");
  let matching = rows;

  const cellSpec = (tag, column) => (columns[column][1] === "text" ? tag : `${tag}.number`);
  function showMore() {
    for (const row of matching.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME)) {
      body.append(element("tr", ...row.map(
        (value, column) => element(cellSpec("td", column), FORMATS[columns[column][1]](value)))));
    }
    status.textContent = `${NUMBERS.format(body.rows.length)} of ${NUMBERS.format(matching.length)} rows`;
    more.hidden = body.rows.length === matching.length;
  }

  function showAgain() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const has = (row, word) => row.some((cell) => typeof cell === "string" && cell.toLowerCase().includes(word));
    matching = rows.filter((row) => words.every((word) => has(row, word)));
    body.replaceChildren();
    showMore();
  }

  // Numbers begin with the greatest, and names with the first.
  function sortBy(column) {
    const order = headers[column].getAttribute("aria-sort");
    const ascends = order ? order === "descending" : columns[column][1] === "text";
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    headers[column].setAttribute("aria-sort", ascends ? "ascending" : "descending");
    rows.sort((a, b) => ((a[column] > b[column]) - (a[column] < b[column])) * (ascends ? 1 : -1));
    showAgain();
  }

  const headers = columns.map(([name], column) => {
    const button = element("button", name);
    button.addEventListener("click", () => sortBy(column));
    return element(cellSpec("th", column), button);
  });
  filter.addEventListener("input", showAgain);
  more.addEventListener("click", showMore);
  showMore();
  return [element("div.controls", filter, status),
          element("div.scroller", element("table", element("thead", element("tr", ...headers)), body)),
          element("p", more)];
}
