// Paging and Predict load the page anew, so their forms carry the models chosen for the export.
const choices = [...document.querySelectorAll("#export [name=choose]")];

function carry() {
  const numbers = choices.map((choice) => choice.value || 1).join(",");
  for (const carried of document.querySelectorAll("[type=hidden][name=choose]")) carried.value = numbers;
}
for (const choice of choices) choice.addEventListener("input", carry);
// The Back button can restore what was typed.
addEventListener("pageshow", carry);
