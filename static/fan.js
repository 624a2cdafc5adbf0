// Choosing a region of the fan shows its staircase. Without this, a region leads to its basis.
for (const fan of document.querySelectorAll(".fan")) {
  // The choice is remembered for these points, so that it outlasts turning any page beside the fan.
  const key = `region ${fan.querySelector(".selection figure").innerHTML}`;
  const choose = (region) => {
    select(region);
    try {
      sessionStorage.setItem(key, region.dataset.basis);
    } catch {} // A browser may refuse storage.
  };
  const remembered = () => {
    try {
      return fan.querySelector(`.region[data-basis="${Number(sessionStorage.getItem(key))}"]`);
    } catch {
      return null;
    }
  };
  const select = (region) => {
    const { basis } = region.dataset;
    for (const other of fan.querySelectorAll(".region")) other.classList.toggle("selected", other === region);
    for (const panel of fan.querySelectorAll(".selection [data-basis]")) panel.hidden = panel.dataset.basis !== basis;
    for (const edge of fan.querySelectorAll("line")) {
      edge.classList.toggle("selected", edge.dataset.ends.split(" ").includes(basis));
    }
  };
  for (const region of fan.querySelectorAll(".region")) {
    region.addEventListener("focus", () => choose(region));
    region.addEventListener("click", (event) => {
      // The keyboard has selected it already, by focus, so Enter follows the link.
      if (event.ctrlKey || event.metaKey || event.shiftKey || !event.detail) return;
      event.preventDefault();
      choose(region);
    });
  }
  select(remembered() ?? fan.querySelector(".region.selected"));
}
