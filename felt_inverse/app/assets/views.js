"use strict";
// What each view does in the browser itself: maps, dropped files, and words selected on a page.
let isDrawing = false;
let pressed;

async function followWithMap() {
  if (isDrawing || !$("#live")) return;
  const old = $("#live .drawn");
  const isCurrent = old?.dataset.revision === page().revision;
  if (isCurrent && old.dataset.language === document.documentElement.lang) return;
  const asked = () => page().revision + document.documentElement.lang;
  const wanted = asked();
  isDrawing = true;
  try {
    const drawn = $(".drawn", await fetchPage("live"));
    const live = $("#live");
    if (!live) return;
    const isSameFrame = drawn.dataset.frame && $(".drawn", live)?.dataset.frame === drawn.dataset.frame;
    const view = isSameFrame ? $(".view > svg", live).getAttribute("viewBox").split(" ") : null;
    const hidden = $$(".layers input:not(:checked)", live).map((box) => box.value);
    if ($("#answer", drawn)) $("#answer", drawn).open = Boolean($("#answer", live)?.open);
    live.replaceChildren(drawn);
    if ($(".map", live)) activateMap($(".map", live), view?.map(Number));
    for (const box of $$(".layers input:checked", live)) if (hidden.includes(box.value)) box.click();
  } catch (error) {
    fail(error);
  } finally {
    isDrawing = false;
  }
  if (wanted !== asked()) followWithMap();
}

function pick(picker, event) {
  const svg = $(".view > svg", picker);
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  const [left, top, right, bottom, west, north, east, south] = picker.dataset.corners.split(" ").map(Number);
  const longitude = west + ((x - left) / (right - left)) * (east - west);
  const fields = $("#point").elements;
  fields.latitude.value = (north + ((y - top) / (bottom - top)) * (south - north)).toFixed(3);
  fields.longitude.value = (((longitude + 540) % 360) - 180).toFixed(3);
  $(".picked", svg)?.remove();
  const pin = svg.appendChild(document.createElementNS(svg.namespaceURI, "g"));
  pin.setAttribute("class", "pin picked");
  pin.setAttribute("transform", `translate(${x} ${y})`);
  pin.appendChild(document.createElementNS(svg.namespaceURI, "path")).setAttribute("d", "M0 0-7-17a8 8 0 1 1 14 0Z");
}

// Words that are selected on the page fill in the form for a missed shock.
function takeSelection(fields) {
  const range = getSelection().rangeCount ? getSelection().getRangeAt(0) : null;
  if (!range || range.collapsed) return false;
  // The server counts characters, of which JavaScript takes some for two.
  const skipped = (piece) => {
    const before = new Range();
    before.setStart(piece, 0);
    before.setEnd(range.startContainer, range.startOffset);
    return [...before.toString()].length;
  };
  const piece = $$("[data-start]").find(
    (each) => range.intersectsNode(each) && skipped(each) < [...each.textContent].length,
  );
  if (!piece) return false;
  fields.start.value = Number(piece.dataset.start) + skipped(piece);
  fields.line.value = piece.closest(".line").dataset.line;
  fields.text.value = range.toString().trim();
  return true;
}

function ask(dialog) {
  const form = $("form", dialog);
  form.reset();
  $(".error", form).textContent = "";
  if (dialog.id === "new") form.elements.start.value = "";
  const isFilled = dialog.id === "new" && takeSelection(form.elements);
  dialog.showModal();
  const field = isFilled ? form.elements.date : $("input:not([type=hidden])", form);
  field.focus();
  if (field.name === "date") field.setSelectionRange(field.value.length, field.value.length);
  else field.select();
}

function describeUpload() {
  const form = $("#add");
  if (!form) return;
  const { files, text, kind } = form.elements;
  const names = [...files.files].map((file) => file.name);
  const pages = names.filter((name) => /\.(txt|xml)$/i.test(name));
  $("#chosen-files").textContent = names.slice(0, 3).join(", ") + (names[3] ? ` … (${names.length})` : "");
  $("#several").hidden = pages.length < 2;
  $("#kinds").hidden = !text.value;
  const isTable = !pages.length && (text.value ? kind.value === "table" : names.length > 0);
  for (const label of $$("[data-diary]", form)) label.hidden = isTable;
}

document.addEventListener("input", (event) => {
  const form = event.target.closest("#add");
  if (form && event.target.name === "kind") form.dataset.isKindChosen = true;
  if (form && event.target.name === "text" && !form.dataset.isKindChosen) {
    const [first, second] = event.target.value.trim().split("\n");
    const cells = (line = "") => line.split(/[\t,]/).length;
    const hasDates = /[0-9０-９一二三四五六七八九十廿朔晦]日/.test(first);
    form.elements.kind.value = cells(first) > 1 && cells(second) > 1 && !hasDates ? "table" : "diary";
  }
  if (form) describeUpload();
  if (event.target.matches("#new [name=line], #new [name=text]")) event.target.form.elements.start.value = "";
});

document.addEventListener("dragover", (event) => {
  if (event.dataTransfer.types.includes("Files")) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  if (!$("#add")) return;
  $("#add").elements.files.files = event.dataTransfer.files;
  describeUpload();
  $("#add .main").focus();
});

document.addEventListener("pointerdown", (event) => (pressed = event));
document.addEventListener("click", (event) => {
  const opener = event.target.closest("[data-open]");
  if (opener) ask(document.getElementById(opener.dataset.open));
  const isDrag = pressed && Math.hypot(pressed.clientX - event.clientX, pressed.clientY - event.clientY) > 4;
  if (isDrag || !event.target.closest(".view > svg")) return;
  const site = event.target.closest("#live .pin[data-site]");
  if (site) go(`map?${new URLSearchParams({ site: site.dataset.site })}`);
  if (event.target.closest(".picking")) pick($("#picker"), event);
});

function settle() {
  for (const current of $$(".scrolls [aria-current]")) {
    const box = current.closest(".scrolls");
    const [inner, outer] = [current.getBoundingClientRect(), box.getBoundingClientRect()];
    if (inner.top < outer.top || inner.bottom > outer.bottom) {
      box.scrollTop += inner.top - outer.top - outer.height / 2;
    }
  }
  // So that a reload, or a change from elsewhere, stays on the passage that is being judged.
  const at = $("#verdict [name=at]");
  if (at) history.replaceState(null, "", `?at=${at.value}`);
  const opened = new URLSearchParams(location.search).get("open");
  if (opened) {
    document.getElementById(`source-${opened}`)?.scrollIntoView({ block: "nearest" });
    history.replaceState(null, "", location.pathname);
  }
  $("[data-focus]")?.focus();
  describeUpload();
  followWithMap();
}

document.addEventListener("shown", () => {
  if ($("#picker")) activateMap($("#picker .map"));
  settle();
});
settle();
