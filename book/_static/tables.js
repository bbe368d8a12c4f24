// Opens the fold that a link points into, stacks a table that is too wide, and unfolds for print.
document.addEventListener("DOMContentLoaded", () => {
  function reveal() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!target?.closest("details")) return;
    if (target.matches(".pair")) target.open = true;
    for (let fold = target; (fold = fold.parentNode.closest("details")); ) fold.open = true;
    target.scrollIntoView({ block: "center", behavior: "instant" });
  }

  function fit() {
    for (const table of document.querySelectorAll("article table")) {
      if (table.querySelector(".pair") || table.closest("#your-variant")) continue; // a paper's table keeps its layout, and scrolls
      if (table.rows[0].cells.length > 8) continue; // as a list, it would have no end
      table.classList.remove("stacked");
      if (table.scrollWidth <= table.parentNode.clientWidth + 1) continue;
      const heads = [...table.querySelectorAll("thead th")].map((cell) => cell.textContent);
      for (const cell of table.querySelectorAll("tr:not(.readings) > td")) cell.dataset.label = heads[cell.cellIndex];
      table.classList.add("stacked");
    }
  }

  let unfolded = [];
  addEventListener("beforeprint", () => {
    unfolded = [...document.querySelectorAll(":is(.study-fold, .pair):not([open]), .tag_solution details:not([open])")];
    unfolded.forEach((fold) => (fold.open = true));
  });
  addEventListener("afterprint", () => unfolded.forEach((fold) => (fold.open = false)));
  addEventListener("hashchange", reveal);
  addEventListener("resize", fit);
  document.addEventListener("toggle", fit, true);
  // Typesetting the maths changes widths, and moves what lies below it.
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(fit).then(reveal));
  fit();
  reveal();
});
