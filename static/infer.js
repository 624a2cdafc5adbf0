// The threshold of the wiring diagram, and sorting the table of edges.
const slider = document.getElementById("threshold");
if (slider) {
  slider.parentElement.hidden = false;
  slider.addEventListener("input", () => {
    slider.nextElementSibling.textContent = `${slider.value}%`;
    for (const edge of document.querySelectorAll(".wiring .edge[data-weight]")) {
      edge.setAttribute("display", edge.dataset.weight * 100 >= slider.value ? "inline" : "none");
    }
  });
}

const headings = [...document.querySelectorAll("#edges th")];
headings.forEach((heading, column) => {
  const button = Object.assign(document.createElement("button"), { className: "sort" });
  button.append(...heading.childNodes);
  heading.append(button);
  button.addEventListener("click", () => {
    const way = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = way > 0 ? "ascending" : "descending";
    const compare = (a, b) =>
      "numbers" in heading.dataset
        ? a.dataset.value - b.dataset.value
        : a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
    const body = heading.closest("table").tBodies[0];
    body.append(...[...body.rows].sort((a, b) => way * compare(a.cells[column], b.cells[column])));
  });
});
