// Sorting the table of edges.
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

// A large diagram is drawn again around the node that is chosen, in its menu or in the picture.
const part = document.querySelector("#part select");
if (part) {
  part.nextElementSibling.hidden = true;
  const drawAround = (name) => {
    part.value = name;
    part.form.requestSubmit();
  };
  part.addEventListener("change", () => drawAround(part.value));
  for (const node of document.querySelectorAll(".wiring .node")) {
    node.addEventListener("click", () => drawAround(node.dataset.node));
  }
}

// Copying the methods paragraph. A browser offers its clipboard only to a secure page.
const copy = document.querySelector("#methods button");
if (copy && navigator.clipboard) {
  copy.parentElement.hidden = false;
  copy.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.querySelector("#methods blockquote").textContent);
    copy.textContent = "Copied";
  });
}
