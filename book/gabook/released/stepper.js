// Draws each .stepper from its data-run attribute; see stepper.py.
document.querySelectorAll(".stepper:not(:has(.live))").forEach((holder) => {
  const { bounds, contour, layers, frames } = JSON.parse(holder.dataset.run);
  const SIDE = 400;
  const [[left, right], [bottom, top]] = bounds;
  const px = (x) => ((x - left) / (right - left)) * SIDE;
  const py = (y) => ((top - y) / (top - bottom)) * SIDE;

  const add = (parent, tag, attributes = {}, text = "") => {
    const node = parent instanceof SVGElement || tag === "svg"
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
    node.textContent = text;
    return parent.appendChild(node);
  };

  const draw = (parent, [shape, colour], [x, y, a, b]) => {
    const [cx, cy] = [px(x), py(y)];
    const outline = { fill: "none", stroke: colour, "stroke-width": 1.4 };
    const tinted = { ...outline, fill: colour, "fill-opacity": 0.05 };
    if (shape === "dot") add(parent, "circle", { cx, cy, r: 3, fill: colour, stroke: "white", "stroke-width": 0.5 });
    if (shape === "ring") add(parent, "circle", { cx, cy, r: 3, ...outline });
    if (shape === "cross") add(parent, "path", { d: `M${cx - 6} ${cy}h12M${cx} ${cy - 6}v12`, ...outline });
    if (shape === "disc") add(parent, "circle", { cx, cy, r: px(x + a) - cx, ...tinted, "fill-opacity": 0.5 });
    if (shape === "box") add(parent, "rect", { x: cx, y: py(b), width: px(a) - cx, height: cy - py(b), ...tinted });
  };

  holder.querySelector(".still").style.display = "none";
  const root = add(holder, "div", { class: "live", style: "max-width: 480px" });
  const label = add(root, "label", { style: "display: block" });
  const status = add(label, "output");
  const slider = add(label, "input", {
    type: "range", min: 0, max: frames.length - 1, value: 0, style: "display: block; width: 100%",
    "aria-label": "Step of the run",
  });

  const picture = add(root, "svg", {
    viewBox: `-46 -10 ${SIDE + 66} ${SIDE + 48}`, role: "img", "aria-label": holder.dataset.caption,
    fill: "currentColor", "font-size": 14,
  });
  add(picture, "image", { href: contour, width: SIDE, height: SIDE });
  add(picture, "rect", { width: SIDE, height: SIDE, fill: "none", stroke: "grey" });
  const tick = (value) => String(+value.toPrecision(3)).replace("-", "−");
  for (const share of [0, 0.5, 1]) {
    const [x, y] = [left + share * (right - left), bottom + share * (top - bottom)];
    add(picture, "text", { x: px(x), y: SIDE + 17, "text-anchor": "middle" }, tick(x));
    add(picture, "text", { x: -5, y: py(y) + 4, "text-anchor": "end" }, tick(y));
  }
  add(picture, "text", { x: SIDE / 2, y: SIDE + 34, "text-anchor": "middle" }, "x");
  add(picture, "text", { x: -24, y: SIDE / 4 }, "y");
  const marks = add(picture, "svg", { width: SIDE, height: SIDE, class: "marks" });

  const key = add(root, "div", { style: "display: flex; flex-wrap: wrap; gap: 0 1em; justify-content: center" });
  const unit = (right - left) / SIDE;
  for (const [name, layer] of Object.entries(layers)) {
    const entry = add(key, "span");
    const icon = add(entry, "svg", { width: 18, height: 18, viewBox: "-8 -8 16 16", style: "background: #eee" });
    const sample = layer[0] === "box"
      ? [left - 5 * unit, top - 5 * unit, left + 5 * unit, top + 5 * unit]
      : [left, top, 5 * unit];
    draw(icon, layer, sample);
    entry.append(` ${name}`);
  }

  slider.oninput = () => {
    const [text, rows] = frames[slider.value];
    status.textContent = text;
    marks.replaceChildren();
    Object.entries(layers).forEach(([name, layer]) => rows[name]?.forEach((row) => draw(marks, layer, row)));
  };
  slider.oninput();
});
