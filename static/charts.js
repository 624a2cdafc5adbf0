// Draws each figure that the server describes. A mark's customdata is where a click leads.
const NARROW = 480;

for (const holder of document.querySelectorAll(".chart")) {
  const { data, layout } = JSON.parse(holder.nextElementSibling.textContent);
  const longest = Math.max(0, ...(data[0].labels ?? []).map((label) => label.length));
  const below = holder.clientWidth < NARROW || longest > 34;
  if (below && layout.showlegend) holder.style.height = "440px";
  const look = {
    margin: { t: 24, r: 8, b: 8, l: 8 },
    font: { family: getComputedStyle(holder).fontFamily, color: "#1c2733" },
    legend: below ? { orientation: "h", yref: "container", y: 0, yanchor: "bottom" } : {},
  };
  const config = { displayModeBar: false, responsive: true };
  Plotly.newPlot(holder, data, { ...layout, ...look }, config).then(() => {
    holder.on("plotly_click", ({ points }) => {
      const [address] = [points[0].customdata].flat();
      if (address) location.assign(address);
    });
  });
}
