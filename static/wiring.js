// Pointing at a node of a wiring diagram, or tapping it, picks out its edges and its neighbours.
for (const diagram of document.querySelectorAll(".wiring svg")) {
  const pickOut = (name) => {
    const near = new Set([name]);
    for (const edge of diagram.querySelectorAll(".edge:not([display=none])")) {
      const { source, target } = edge.dataset;
      const touches = source === name || target === name;
      if (touches) near.add(source).add(target);
      edge.classList.toggle("aside", Boolean(name) && !touches);
    }
    for (const node of diagram.querySelectorAll(".node")) {
      node.classList.toggle("aside", Boolean(name) && !near.has(node.dataset.node));
    }
  };
  diagram.addEventListener("mouseover", (event) => pickOut(event.target.closest(".node")?.dataset.node));
  diagram.addEventListener("mouseleave", () => pickOut());
}
