// Filters the ledger page by paper and verdict; see gabook/display/summary.py.
document.addEventListener("DOMContentLoaded", () => {
  const ledger = document.getElementById("ledger-table");
  if (!ledger) return;
  const [paper, verdict] = ledger.querySelectorAll("select");
  const rows = [...ledger.querySelectorAll("tbody tr")];
  const fits = (menu, cell) => !menu.value || cell.textContent === menu.value;
  ledger.onchange = () => {
    rows.forEach((row) => (row.hidden = !(fits(paper, row.firstChild) && fits(verdict, row.lastChild.firstChild))));
    const shown = rows.filter((row) => !row.hidden).length;
    ledger.querySelector("output").textContent = `${shown} of ${rows.length} claims`;
  };
  ledger.onchange();
});
