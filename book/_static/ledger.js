// Filters the ledger page, and opens a claim under each reading; see gabook/display/summary.py.
document.addEventListener("DOMContentLoaded", () => {
  const ledger = document.getElementById("ledger-table");
  if (!ledger) return;
  const [paper, verdict] = ledger.querySelectorAll("select");
  const rows = [...ledger.querySelectorAll("tbody tr")];
  const data = JSON.parse(ledger.querySelector("script").textContent);
  const fits = (menu, cell) => !menu.value || cell.textContent === menu.value;

  function readingsOf(claim) {
    const list = document.createElement("ul");
    for (const [label, ours, index] of data.claims[claim]) {
      const [item, badge, value, name] = ["li", "span", "b", "small"].map((tag) => document.createElement(tag));
      badge.textContent = data.verdicts[index];
      badge.className = "verdict";
      badge.style.backgroundColor = data.tints[index];
      value.textContent = ours;
      name.textContent = data.labels[label];
      item.append(badge, " ", value, " ", name);
      list.append(item);
    }
    return list;
  }

  function toggle(button) {
    const row = button.closest("tr");
    const open = button.getAttribute("aria-expanded") === "false";
    button.setAttribute("aria-expanded", open);
    if (!open) return row.nextElementSibling.remove();
    const below = row.parentNode.insertRow(row.sectionRowIndex + 1);
    below.className = "readings";
    Object.assign(below.insertCell(), { colSpan: row.cells.length }).append(readingsOf(button.dataset.claim));
  }

  ledger.addEventListener("click", (event) => event.target.matches(".opener") && toggle(event.target));
  ledger.onchange = () => {
    ledger.querySelectorAll(".opener[aria-expanded=true]").forEach(toggle);
    rows.forEach((row) => (row.hidden = !(fits(paper, row.firstChild) && fits(verdict, row.lastChild.firstChild))));
    const shown = rows.filter((row) => !row.hidden).length;
    ledger.querySelector("output").textContent = `${shown} of ${rows.length} claims`;
  };
  ledger.onchange();
});
