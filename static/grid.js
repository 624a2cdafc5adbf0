// A grid for clicking experiments together. The text box stays the one source of the input.
const grid = document.getElementById("grid");
const table = grid.querySelector("table");
const [text, levelsField, namesField] = ["points", "p", "names"].map((name) =>
  document.getElementById(`id_${name}`),
);
const known = JSON.parse(document.getElementById("known").textContent);
const MOST_CELLS = 3000;
// Each experiment's level numbers, and in a table its other cells, such as its responses.
let rows = null;
let others = [];
// The table that the server read, for as long as only the grid changes its text. Otherwise the
// grid shows bare points.
let read = null;
let written = text.defaultValue;
let titles = [];

// Null if only the server can tell what the text means.
function readPoints() {
  if (!text.value.trim()) return [Array(names().length || 3).fill(0)];
  if (known?.points && text.value === text.defaultValue) return structuredClone(known.points);
  if (/[^\d\s,{}()]/.test(text.value) || document.getElementById("id_over").value === "reals") return null;
  const groups = text.value.match(/\([\d\s,]+\)/g);
  const found = groups
    ? groups.map((group) => group.match(/\d+/g)?.map(Number) ?? [])
    : (text.value.match(/\d+/g) ?? []).map((word) => [...word].map(Number));
  const plain = found.every((row) => row.length === found[0].length && (groups || row.length > 1));
  return found.length && plain ? found : null;
}

function labels(node) {
  if (read) return read.labels[node];
  const count = Math.max(Number(levelsField.value) || known?.p || 2, 1 + Math.max(...rows.flat()));
  return [...Array(count).keys()];
}

function names() {
  const typed = namesField.value.trim();
  return typed ? typed.split(/[,;]/.test(typed) ? /\s*[,;]\s*/ : /\s+/) : (known?.variables ?? []);
}

function pointsText() {
  const bracketed = labels(0).length > 10 || rows[0].length === 1;
  return rows.map((row) => (bracketed ? `(${row})` : row.join(""))).join(" ");
}

// Each title states its column's role, so that the table needs no reading option but its levels.
function tableText() {
  const cell = (value) => (/[",;\t\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const header = [...titles.map((title) => `${title} [input]`), ...Object.keys(read.others)];
  const body = rows.map((row, k) => [...row.map((level, i) => read.labels[i][level]), ...others[k]]);
  return [header, ...body].map((line) => line.map(cell).join(",")).join("\n");
}

function save() {
  text.value = written = read ? tableText() : pointsText();
  for (const name of read?.outdated ?? []) {
    const field = text.form.elements[name];
    if (field?.type === "checkbox") field.checked = false;
    else if (field) field.value = name === "levels" ? read.levels : "";
  }
  draw();
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function draw() {
  const focused = document.activeElement.id;
  table.replaceChildren();
  for (const button of grid.querySelectorAll("[data-change]")) button.disabled = !rows;
  document.getElementById("grid-help").textContent = rows
    ? "Click a cell to step through its levels."
    : "The grid shows typed points, and small tables of settings once they are analyzed.";
  if (!rows) return;
  titles = read ? titles : rows[0].map((_, i) => names()[i] ?? `x${i + 1}`);
  const head = table.createTHead().insertRow();
  for (const title of titles) add(head, "th", { scope: "col", textContent: title });
  const body = table.createTBody();
  rows.forEach((row, k) => {
    const line = body.insertRow();
    row.forEach((level, i) => {
      const own = labels(i);
      add(line.insertCell(), "button", {
        type: "button",
        id: `cell-${k}-${i}`,
        className: `level l${level && 1 + Math.floor((3 * level) / (own.length - 1))}`,
        textContent: own[level],
        ariaLabel: `Experiment ${k + 1}, ${titles[i]}: ${own[level]}`,
        onclick() {
          row[i] = (level + 1) % own.length;
          save();
        },
      });
    });
    add(line.insertCell(), "button", {
      type: "button",
      textContent: "×",
      ariaLabel: `Remove experiment ${k + 1}`,
      disabled: rows.length === 1,
      onclick() {
        rows.splice(k, 1);
        others.splice(k, 1);
        save();
      },
    });
  });
  if (focused.startsWith("cell-")) document.getElementById(focused)?.focus();
}

function load() {
  if (read && text.value === written) return draw();
  read = text.value === text.defaultValue && known?.table ? structuredClone(known.table) : null;
  if (read) {
    rows = read.runs;
    titles = [...known.variables];
    others = rows.map((_, k) => Object.values(read.others).map((cells) => cells[k]));
    written = text.value;
  } else {
    rows = grid.open ? readPoints() : null;
    if (rows?.flat().length > MOST_CELLS) rows = null;
  }
  draw();
}

const changes = {
  addRow() {
    rows.push(rows[0].map(() => 0));
    others.push(Object.keys(read?.others ?? {}).map((title) => (title.endsWith("[block]") ? "new" : "")));
  },
  addNode() {
    rows.forEach((row) => row.push(0));
    titles.push(`x${titles.length + 1}`);
    read?.labels.push(["0", "1"]);
  },
  removeNode() {
    if (rows[0].length === 1) return;
    [...rows, titles, read?.labels].forEach((list) => list?.pop());
  },
};
for (const button of grid.querySelectorAll("[data-change]")) {
  button.addEventListener("click", () => {
    changes[button.dataset.change]();
    save();
  });
}
for (const field of [text, levelsField, namesField]) field.addEventListener("input", load);
grid.addEventListener("toggle", load);
grid.hidden = false;
