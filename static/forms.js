// Shows that work is under way, and keeps addresses short and shareable.
const status = document.querySelector(".working");
let ticking;

function showWork() {
  const started = Date.now();
  clearInterval(ticking);
  status.textContent = "Working…";
  ticking = setInterval(() => {
    status.textContent = `Working… ${Math.round((Date.now() - started) / 1000)} s`;
  }, 1000);
}

for (const form of document.querySelectorAll("form[data-working]")) {
  form.addEventListener("submit", showWork);
}
for (const link of document.querySelectorAll("a[data-working], #results .pager a")) {
  link.addEventListener("click", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.shiftKey) showWork();
  });
}
// The Back button can restore the page as it was left.
addEventListener("pageshow", () => {
  clearInterval(ticking);
  if (status) status.textContent = "";
});

for (const form of document.querySelectorAll("form[method=get]")) {
  form.addEventListener("formdata", ({ formData }) => {
    for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
  });
}

// A posted question, or one that had a progress page, gets an address of its own.
const permalink = document.querySelector("[data-permalink]")?.dataset.permalink;
if (permalink && /^(\?job=\w+)?$/.test(location.search)) {
  addEventListener("load", () => history.replaceState(null, "", permalink + location.hash));
}

// What an address points to, or a message is about, may stand in a closed step.
function reveal(element) {
  for (let step = element; (step = step?.closest("details")); step = step.parentElement) {
    step.open = true;
  }
}
function revealTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (!target?.closest("details:not([open])")) return;
  reveal(target);
  target.scrollIntoView();
}
addEventListener("hashchange", revealTarget);
for (const link of document.querySelectorAll("a[href^='#']")) {
  link.addEventListener("click", () => reveal(document.getElementById(link.getAttribute("href").slice(1))));
}
document.querySelectorAll(".error").forEach(reveal);
revealTarget();

// A table that is dropped or chosen in the drop zone is read at once.
for (const input of document.querySelectorAll(".drop input")) {
  input.addEventListener("change", () => input.files.length && input.form.requestSubmit());
  input.addEventListener("dragenter", () => input.parentElement.classList.add("over"));
  for (const end of ["dragleave", "drop"]) {
    input.addEventListener(end, () => input.parentElement.classList.remove("over"));
  }
}
