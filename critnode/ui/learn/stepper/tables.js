// The current table beside those that it is made from. All markup comes from Python, with labels escaped.
const ROLES = ["below", "rest"];
// A lone source is always the table that is continued.
const roleOf = (place, count) => ROLES[place + ROLES.length - count];

class TablesView {
  constructor(box) {
    [this.strip, this.arrows] = [box.querySelector(".strip"), box.querySelector(".arrows")];
    const scrolled = ({ target }) => {
      target.classList.toggle("shifted", target.scrollLeft > 0);
      this.connect();
    };
    this.strip.addEventListener("scroll", scrolled, true);
  }

  show(run, view) {
    const { table, phase } = view;
    const sources = phase === "read-out" || phase === "answer" ? [] : table.sources;
    const shown = [...sources.map((place, i) => [place, roleOf(i, sources.length)]), [view.entry.table, "target"]];
    // Tables that stay are not built again, so that they keep their scroll position.
    if (run !== this.run || String(shown) !== this.shown) {
      this.strip.innerHTML = shown.map(([place, role]) => tableHtml(run, place, role)).join("");
      Object.assign(this, { run, shown: String(shown) });
    }
    for (const cell of this.strip.querySelectorAll("[data-entry]")) {
      const place = Number(cell.dataset.entry);
      const active = place === view.place && !view.absent;
      const text = place === view.asked ? "?" : place > view.filled ? "" : run.entries[place].value;
      // Writing an unchanged text would have the browser lay the whole table out again.
      if (cell.textContent !== text) cell.textContent = text;
      cell.classList.toggle("active", active);
      cell.classList.toggle("source", view.sources.includes(place));
      cell.classList.toggle("chosen", view.chosen.has(place));
    }
    for (const cell of this.strip.querySelectorAll("[data-absent]")) {
      cell.classList.toggle("active", cell.dataset.absent === view.absent);
    }
    this.arrange();
  }

  // Three tables too wide for a row: the two sources go one above the other.
  arrange() {
    const panes = [...this.strip.querySelectorAll(".scroll")];
    const room = this.strip.clientWidth - 48;
    const wanted = panes.reduce((sum, pane) => sum + pane.firstChild.offsetWidth, 0);
    this.strip.classList.toggle("stacked", panes.length === 3 && wanted > room);
    this.strip.querySelectorAll(".active, .source").forEach(reveal);
    this.connect();
  }

  connect() {
    const frame = this.arrows.getBoundingClientRect();
    const seen = (cell) => {
      const [box, pane] = [cell, cell.closest(".scroll")].map((each) => each.getBoundingClientRect());
      const y = box.top + box.height / 2;
      const hidden = y < pane.top || y > pane.bottom || box.right > pane.right + 2 || box.left < pane.left;
      return hidden ? null : new DOMRect(box.x - frame.x, box.y - frame.y, box.width, box.height);
    };
    const active = this.strip.querySelector(".active");
    const to = active && seen(active);
    this.arrows.innerHTML = [...this.strip.querySelectorAll(".source")]
      .map((cell) => {
        const from = seen(cell);
        if (!from || !to) return "";
        // Along the rules between the rows, where no number is in the way.
        const [role, bend] = [cell.closest("section").className, (from.right + to.left) / 2];
        const [start, end] = [from, to].map((box) => (role === "below" ? box.top + 1 : box.bottom - 1));
        const curve = `M${from.right} ${start}C${bend} ${start} ${bend} ${end} ${to.left - 1} ${end}`;
        return `<path class="${role}" d="${curve}m-6 -4l6 4l-6 4"/>`;
      })
      .join("");
  }
}

// Unlike scrollIntoView, this never moves the page, and keeps clear of the sticky headers.
function reveal(cell) {
  const scroller = cell.closest(".scroll");
  const [box, pane] = [cell.getBoundingClientRect(), scroller.getBoundingClientRect()];
  if (box.top < pane.top + box.height || box.bottom > pane.bottom) {
    scroller.scrollTop += box.top - pane.top - pane.height / 2;
  }
  if (box.left < pane.left + box.width || box.right > pane.right) {
    scroller.scrollLeft += box.left - pane.left - pane.width / 2;
  }
}

function tableHtml(run, place, role) {
  const table = run.tables[place];
  const body = table.rows.length ? gridHtml(run, place) : listHtml(run, table);
  const caption = `<h3 class="maths">${table.title}</h3><p>${table.covers}</p>`;
  return `<section class="${role}">${caption}<div class="scroll"><table>${body}</table></div></section>`;
}

const entryCell = (place) => `<td><button data-entry="${place}"></button></td>`;

function gridHtml(run, place) {
  const { entries, letters, down, rows, columns } = run.tables[place];
  const at = new Map(entries.map((entry) => [JSON.stringify(run.entries[entry].indices), entry]));
  const cell = (row, column) => {
    const [i, j] = [rows[row], columns[column]];
    const entry = at.get(JSON.stringify(down ? [j, i] : [i, j]));
    if (entry !== undefined) return entryCell(entry);
    return `<td><button data-absent="${[place, row, column]}" tabindex="-1">${run.infinity}</button></td>`;
  };
  const corner = `<th class="maths">${letters[down]} \\ ${letters[1 - down]}</th>`;
  const head = `<thead><tr>${corner}${columns.map((text) => `<th>${text}</th>`).join("")}</tr></thead>`;
  return head + rows.map((text, i) => `<tr><th>${text}</th>${columns.map((_, j) => cell(i, j)).join("")}</tr>`).join("");
}

function listHtml(run, { entries, letters }) {
  const head = `<thead><tr>${letters.map((text) => `<th class="maths">${text}</th>`).join("")}<th>value</th></tr></thead>`;
  const row = (place) => run.entries[place].indices.map((text) => `<td class="index">${text}</td>`).join("");
  return head + entries.map((place) => `<tr>${row(place)}${entryCell(place)}</tr>`).join("");
}
