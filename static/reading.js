// The grid writes plain points over the table, so the table's reading options no longer apply.
document.getElementById("grid")?.addEventListener("click", () => {
  const text = document.getElementById("id_points");
  if (text.value === text.defaultValue) return;
  for (const input of document.querySelectorAll("#reading input")) {
    if (input.type === "checkbox") input.checked = false;
    else input.value = "";
  }
  for (const menu of document.querySelectorAll("#reading select")) menu.value = "";
});
