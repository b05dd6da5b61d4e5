// The recurrence and the explanation of a cell. All markup comes from Python, with labels escaped.
function formulaHtml(run, view) {
  const ends = view.phase === "read-out" || view.phase === "answer";
  const { left, lines, key } = run.formulas[ends ? "read-out" : view.table.formula];
  const active = ends ? "read-out" : view.absent ? "none" : view.secret && !view.hinted ? null : view.way.case;
  const rows = lines.map(
    (line) => `<li ${line.case === active ? 'aria-current="true"' : ""}><span>${line.expression}</span><small>${line.when}</small></li>`,
  );
  return `<div class="maths"><div>${left}</div><ul>${rows.join("")}</ul></div><p class="key">${key}</p>`;
}

function whyHtml(run, view) {
  const { entry } = view;
  if (view.absent) return absentHtml(run, view.absent);
  const name = `<span class="maths target">${entry.name}</span>`;
  if (view.secret) return `<p class="meaning">${name} is ${entry.meaning}. What is its value?</p>${QUESTION}`;
  const meaning = `<p class="meaning">${name} = <b>${entry.value}</b> is ${entry.meaning}.</p>`;
  const rows = entry.ways.map((way, i) => wayHtml(run, way, i, way === view.way));
  const more = entry.others ? `<li class="more">and ${entry.others} more, none better</li>` : "";
  return `${verdictHtml(view)}${meaning}<ol class="ways">${rows.join("")}${more}</ol>`;
}

const QUESTION = `<form><input inputmode="decimal" autocomplete="off" aria-label="Your prediction" placeholder="?">
  <button class="primary">Check</button><button type="button" data-do="hint">Hint</button>
  <button type="button" data-do="forward">Show me</button></form>`;

function verdictHtml({ guess }) {
  if (!guess) return "";
  const next = '<button class="next primary" data-do="forward">Next</button>';
  if (guess.value === null) return next;
  return `${next}<p class="verdict ${guess.right ? "right" : "wrong"}">${guess.right ? "✓ Right." : `✗ Not ${guess.value}.`}</p>`;
}

function wayHtml(run, way, place, shown) {
  const terms = way.sources.map((source, i) => {
    const [{ name, value }, role] = [run.entries[source], roleOf(i, way.sources.length)];
    return [`<button class="${role}" data-open="${source}">${name}</button>`, `<span class="${role}">${value}</span>`];
  });
  if (way.extra) terms.push(way.extra);
  const sides = terms.length ? [0, 1].map((side) => terms.map((term) => term[side]).join(" + ")) : [];
  const sum = [...sides.slice(0, terms.length > 1 ? 2 : 1), `<b>${way.total}</b>`].join(" = ");
  const mark = `<button class="rank" aria-label="Draw this candidate">${place ? "or" : "best"}</button>`;
  return `<li data-way="${place}" aria-current="${shown}">${mark}<div><span class="maths">${sum}</span> <small>${way.why}</small></div></li>`;
}

function absentHtml(run, absent) {
  const [place, row, column] = absent.split(",").map(Number);
  const { letters, down, rows, columns, covers } = run.tables[place];
  const indices = `${letters[down]} = ${rows[row]}</span> and <span class="maths">${letters[1 - down]} = ${columns[column]}`;
  return `<p class="meaning">This cell is <b>${run.infinity}</b>: within the limits, no removals in ${covers} give
    <span class="maths">${indices}</span> together. No other cell is made from it.</p>`;
}
