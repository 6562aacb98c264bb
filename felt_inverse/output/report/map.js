"use strict";
// Maps that pan and zoom. Shapes scale with the view; pins and names keep their size.
// `viewBox`, if given, is [x, y, width, height] to show first.
function activateMap(map, viewBox) {
  const svg = map.querySelector(".view > svg");
  const tip = map.querySelector(".tip");
  const bar = map.querySelector(".scale");
  const home = svg.getAttribute("viewBox").split(" ").map(Number);
  const whole = map.dataset.whole.split(" ").map(Number);
  const pins = [...svg.querySelectorAll(".pin")];
  const pointers = new Map();
  const MOST_NAMES = 30;
  let x, y, unit; // The view's centre, and the map units (km at the middle latitude) in a pixel.
  let settling;

  const fitting = (box) => Math.max(box[2] / svg.clientWidth, box[3] / svg.clientHeight);
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

  function show(box) {
    [x, y, unit] = [box[0] + box[2] / 2, box[1] + box[3] / 2, fitting(box)];
    draw();
  }

  function draw() {
    x = clamp(x, whole[0], whole[0] + whole[2]);
    y = clamp(y, whole[1], whole[1] + whole[3]);
    const [width, height] = [svg.clientWidth * unit, svg.clientHeight * unit];
    svg.setAttribute("viewBox", [x - width / 2, y - height / 2, width, height].join(" "));
    svg.style.setProperty("--unit", unit);
    const cosine = (south) => Math.cos((map.dataset.latitude * Math.PI) / 180 - south / 6371);
    const kmPerPixel = (unit * Math.max(cosine(y), 0.05)) / Math.max(cosine(0), 0.05);
    const power = 10 ** Math.floor(Math.log10(120 * kmPerPixel));
    const km = power * [5, 2, 1].find((digit) => digit * power <= 120.01 * kmPerPixel);
    bar.style.width = `${km / kmPerPixel}px`;
    bar.textContent = `${Number(km.toPrecision(1))} km`;
    tip.hidden = true;
    clearTimeout(settling);
    settling = setTimeout(placeNames, 60);
  }

  // The most important names come first; one that finds no free side stays hidden.
  function placeNames() {
    const edge = svg.getBoundingClientRect();
    const taken = [...map.querySelectorAll(".pin.mark path, .zoom, .scale")].map((each) =>
      each.getBoundingClientRect(),
    );
    const meets = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    for (const old of svg.querySelectorAll("text")) old.remove();
    const layer = svg.querySelector('[data-layer="names"]');
    const named = pins.filter((pin) => pin.dataset.name && !pin.closest(".off"));
    const done = new Set();
    for (const pin of named.sort((a, b) => a.dataset.rank - b.dataset.rank)) {
      const town = pin.classList.contains("town");
      if (done.size >= MOST_NAMES && !town) continue;
      const { name, x: east, y: south, radius } = pin.dataset;
      const left = edge.left + edge.width / 2 + (east - x) / unit;
      const top = edge.top + edge.height / 2 + (south - y) / unit;
      if (done.has(east + south) || !meets({ left, right: left, top, bottom: top }, edge)) continue;
      done.add(east + south);
      const text = layer.appendChild(document.createElementNS(svg.namespaceURI, "text"));
      text.textContent = name;
      text.classList.toggle("town", town);
      text.style.transform = `translate(${east}px, ${south}px) scale(var(--unit))`;
      const [width, gap] = [text.getBoundingClientRect().width, Number(radius) + 3];
      const sides = [[gap, -8], [-gap - width, -8], [-width / 2, -gap - 16], [-width / 2, gap]];
      const box = sides
        .map(([dx, dy]) => new DOMRect(left + dx, top + dy, width, 17))
        .find((b) => b.left > edge.left && b.right < edge.right && !taken.some((t) => meets(b, t)));
      if (box) {
        text.setAttribute("x", box.left - left);
        text.setAttribute("y", box.top - top + 12);
        taken.push(box);
      } else text.remove();
    }
  }

  // Zoom by a factor, keeping still the place under a point of the screen.
  function zoom(factor, point) {
    const edge = svg.getBoundingClientRect();
    const next = clamp(unit / factor, fitting(home) / 40, fitting(whole));
    if (point) {
      x += (point.clientX - edge.left - edge.width / 2) * (unit - next);
      y += (point.clientY - edge.top - edge.height / 2) * (unit - next);
    }
    unit = next;
    draw();
  }

  function pan(across, down) {
    [x, y] = [x + across * unit, y + down * unit];
    draw();
  }

  function describe(event) {
    const pin = event.target.closest(".pin[data-tip]");
    tip.hidden = !pin;
    if (!pin) return;
    const edge = svg.getBoundingClientRect();
    tip.textContent = pin.dataset.tip;
    tip.style.left = "0";
    const [left, top] = [event.clientX - edge.left, event.clientY - edge.top];
    const above = top + tip.offsetHeight + 20 > edge.height;
    tip.style.left = `${clamp(left + 12, 0, edge.width - tip.offsetWidth - 2)}px`;
    tip.style.top = `${Math.max(above ? top - tip.offsetHeight - 12 : top + 16, 0)}px`;
  }

  svg.addEventListener("pointerdown", (event) => {
    pointers.set(event.pointerId, event);
    describe(event);
  });
  svg.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return describe(event);
    const other = [...pointers.values()].find((each) => each !== last);
    const apart = (each) => Math.hypot(each.clientX - other.clientX, each.clientY - other.clientY);
    if (other) zoom(apart(event) / apart(last) || 1, other);
    else pan(last.clientX - event.clientX, last.clientY - event.clientY);
    pointers.set(event.pointerId, event);
  });
  for (const name of ["pointerup", "pointercancel", "pointerleave"]) {
    svg.addEventListener(name, (event) => pointers.delete(event.pointerId));
  }
  svg.addEventListener("mouseleave", () => (tip.hidden = true));
  svg.addEventListener("dblclick", (event) => zoom(2, event));
  // The wheel scrolls the page until the map has been clicked.
  svg.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && document.activeElement !== svg) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.25 : 0.8, event);
    },
    { passive: false },
  );

  const actions = {
    "+": () => zoom(1.6),
    "-": () => zoom(1 / 1.6),
    Home: () => show(home),
    End: () => show(whole),
    ArrowLeft: () => pan(-60, 0),
    ArrowRight: () => pan(60, 0),
    ArrowUp: () => pan(0, -60),
    ArrowDown: () => pan(0, 60),
  };
  svg.addEventListener("keydown", (event) => {
    if (!(event.key in actions) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]();
  });
  for (const button of map.querySelectorAll(".zoom button")) {
    button.addEventListener("click", actions[button.value]);
  }
  for (const box of map.querySelectorAll("input")) {
    box.addEventListener("change", () => {
      svg.querySelector(`[data-layer="${box.value}"]`).classList.toggle("off", !box.checked);
      placeNames();
    });
  }
  let fittedWidth;
  new ResizeObserver(() => {
    if (!svg.clientWidth || !svg.clientHeight || svg.clientWidth === fittedWidth) return;
    show(fittedWidth ? home : (viewBox ?? home));
    fittedWidth = svg.clientWidth;
  }).observe(svg.parentNode);
}
for (const map of document.querySelectorAll(".map")) activateMap(map);
