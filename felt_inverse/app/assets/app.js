"use strict";
// Sends a form to the server as an action, and swaps in the page that the server then draws.
// Every text shown comes from that page or from the server's answer.
const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const page = () => $("#page").dataset;
const POLL_MS = 1000;
let work = Promise.resolve();
let waiting = 0;
let fading;

function tell(text, isBad = false) {
  const message = $("#message");
  message.textContent = text;
  message.className = isBad ? "bad" : "";
  clearTimeout(fading);
  fading = setTimeout(() => (message.textContent = ""), isBad ? 15000 : 4000);
}

class Offline extends Error {}

function fail(error) {
  tell(error instanceof Offline ? page().offline : page().failed, true);
  if (!(error instanceof Offline)) reportError(error);
}

// A server that was started again has another token, and refuses this page.
async function request(address, options) {
  const response = await fetch(address, options).catch(() => null);
  if (!response || response.status === 403) throw new Offline();
  return response;
}

// One thing at a time, so that each action carries the revision that the last one left.
function inTurn(step) {
  document.body.ariaBusy = String(++waiting > 0);
  work = work
    .then(step)
    .catch(fail)
    .finally(() => (document.body.ariaBusy = String(--waiting > 0)));
}

async function fetchPage(address) {
  const response = await request(address);
  if (!response.ok) throw new Error(response.statusText);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

const isTyped = (field) => field.type !== "hidden" && field.value !== field.defaultValue;

// What was typed elsewhere, what is unfolded and where the reader is all outlast the swap.
async function show(address = location.href, sent = null) {
  const next = await fetchPage(address);
  const [old, fresh] = [$("#page"), document.adoptNode($("#page", next))];
  const twin = (element) => {
    const id = element?.getAttribute("id");
    return id ? $(`#${CSS.escape(id)}`, fresh) : null;
  };
  const focused = document.activeElement;
  const scrolled = $$("[id]", old).map((each) => [each, each.scrollTop]);
  for (const each of $$("details[open]", old)) if (twin(each)) twin(each).open = true;
  for (const form of $$("form:not(dialog form, #search, #point)", old)) {
    if (!twin(form) || form.getAttribute("id") === sent) continue;
    for (const field of $$("textarea, input:not([type]), input[type=file]", form).filter(isTyped)) {
      const other = twin(form).elements.namedItem(field.name);
      if (other && field.files) other.files = field.files;
      else if (other) other.value = field.value;
    }
    for (const radio of $$("[type=radio]:checked", form)) {
      twin(form).elements.namedItem(radio.name).value = radio.value;
    }
  }
  if (old.className === fresh.className && $("#live", old)) $("#live", fresh)?.replaceWith($("#live", old));
  old.replaceWith(fresh);
  document.title = next.title;
  document.documentElement.lang = next.documentElement.lang;
  for (const [each, top] of scrolled) if (top && twin(each)) twin(each).scrollTop = top;
  const fields = [...(twin(focused.form)?.elements ?? [])];
  const again = twin(focused) ?? fields[[...(focused.form?.elements ?? [])].indexOf(focused)];
  again?.focus?.({ preventScroll: true });
  document.dispatchEvent(new CustomEvent("shown"));
}

function go(address) {
  const target = new URL(address, location.href);
  inTurn(async () => {
    history[target.pathname === location.pathname ? "replaceState" : "pushState"](null, "", target);
    await show();
  });
}

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, data: reader.result.split(",")[1] ?? "" });
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });
}

function act(form, button) {
  const entries = new FormData(form, button);
  const [action, id] = [button?.dataset.do ?? form.dataset.do, form.getAttribute("id")];
  const files = entries.getAll("files").filter((file) => file.name);
  const refuse = (text) => {
    const error = form.isConnected && $(".error", form);
    if (error) error.textContent = text;
    else tell(text, true);
  };
  const size = new Blob([...files, entries.get("text") ?? ""]).size;
  if (size > Number(page().mostBytes)) return refuse(page().tooLarge);
  inTurn(async () => {
    const fields = { ...Object.fromEntries(entries), revision: page().revision };
    fields.files = await Promise.all(files.map(encoded));
    const response = await request(`do/${action}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(fields),
    });
    const answer = await response.json();
    if (response.status === 422) return refuse(answer.error);
    if (answer.query) history.replaceState(null, "", answer.query);
    await show(location.href, response.ok ? id : null);
    tell(answer.error ?? answer.message, !response.ok);
  });
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  if (form.dataset.do) act(form, event.submitter);
  else go(`${form.getAttribute("action")}?${new URLSearchParams(new FormData(form))}`);
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-at-once]")) event.target.form.requestSubmit();
});

// A form that saves as it is left, for those who do not expect to press a button.
document.addEventListener("focusout", (event) => {
  const form = event.target.closest?.("form[data-on-leaving]");
  if (!form || waiting || form.contains(event.relatedTarget) || !document.hasFocus()) return;
  if ($$("input", form).some(isTyped)) setTimeout(() => form.isConnected && form.requestSubmit());
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([download], [target])");
  if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
    event.preventDefault();
    go(link.href);
  }
  event.target.closest("[data-close]")?.closest("dialog").close();
});

document.addEventListener("keydown", (event) => {
  const held = event.ctrlKey || event.metaKey;
  const key = held && event.key === "z" ? "u" : held ? "" : event.key?.toLowerCase();
  const isField = event.target.matches("textarea, select, input:not([type=checkbox], dialog *)");
  if (!key || event.altKey || event.defaultPrevented || $("dialog[open]")) return;
  if (event.isComposing || (isField && key !== "escape")) return;
  if (key.startsWith("arrow") && event.target.matches(".scrolls")) return;
  const control = $$("[data-key]").find((each) => each.dataset.key.split(" ").includes(key));
  if (!control) return;
  event.preventDefault();
  // A key that comes early, or is held down, would judge a passage that has not been seen.
  if (!waiting && !(event.repeat && control.matches("button"))) control.click();
});

addEventListener("popstate", () => inTurn(show));

// Notices edits from Excel or another tab, and follows the full analysis.
async function poll() {
  try {
    const revision = page().revision;
    const state = await (await request("state")).json();
    if ($("#progress")) {
      $("#progress").value = state.stage + 0.5;
      $("#stage").textContent = state.text;
    }
    const isChanged = state.revision !== revision;
    const isFree = !waiting && revision === page().revision && !$("dialog[open]");
    if (isFree && (isChanged || (state.analysis !== page().analysis && $("#analysis")))) {
      inTurn(() => show().then(() => isChanged && tell(page().changed)));
    }
  } catch (error) {
    fail(error);
  }
  setTimeout(poll, POLL_MS);
}
setTimeout(poll, POLL_MS);
