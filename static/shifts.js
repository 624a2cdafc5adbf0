// Draws the chosen entry of the linear shift matrix, and turns its pages, without leaving the page.
const section = document.querySelector("#shifts");
let latest;

section.addEventListener("click", async (event) => {
  const link = event.target.closest(".matrix a, .pager a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  latest = link;
  const response = await fetch(link.href).catch(() => null);
  if (!response?.ok) return location.assign(link.href);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (latest !== link) return;
  const { scrollLeft } = section.querySelector(".scroll");
  section.replaceChildren(...page.querySelector("#shifts").childNodes);
  section.querySelector(".scroll").scrollLeft = scrollLeft;
  history.replaceState(null, "", link.href);
  // The pagers of the other sections keep the entry that was chosen here.
  for (const other of document.querySelectorAll("section:not(#shifts) .pager a")) {
    const address = new URL(other.href);
    for (const [name, value] of new URL(link.href).searchParams) {
      if (["shift", "rows-page", "columns-page"].includes(name)) address.searchParams.set(name, value);
    }
    other.href = address;
  }
  section.querySelector(".matrix [aria-current]").focus({ preventScroll: true });
  if (link.closest(".matrix")) section.querySelector("#shift").scrollIntoView({ block: "nearest" });
});
