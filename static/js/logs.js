// The import page posts its form at every change and patches itself in place with the answer,
// so that focus, scrolling and open details stay as they are.

import { catchUp } from "./early.js";

const form = document.getElementById("log-import");
const status = document.getElementById("log-status");
let edits = 0;

async function update() {
  const upload = form.elements.upload;
  const tooLarge = [...upload.files].find((file) => file.size > Number(upload.dataset.maxBytes));
  if (tooLarge) {
    status.textContent = `${tooLarge.name} is too large. Save only the hours of the test.`;
    upload.value = "";
    return;
  }
  const [body, sent, uploading] = [new FormData(form), ++edits, upload.files.length > 0];
  status.textContent = uploading ? "Uploading and reading…" : "Updating…";
  form.inert = uploading; // an edit meanwhile would post a form that lacks the new file
  const fresh = await post(body);
  form.inert = false;
  if (sent !== edits) return;
  upload.value = "";
  if (typeof fresh === "string") {
    status.textContent = fresh;
    return;
  }
  patch(form, fresh);
  status.textContent = "";
  document.dispatchEvent(new Event("change")); // for the parts that show by a field's value
  if (uploading) upload.focus();
}

// The form as the server now has it, or a message.
async function post(body) {
  try {
    const response = await fetch(location.href, { method: "POST", body });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.status === 413) return "The server refused a file of this size.";
    return page.getElementById(form.id) ?? "The page could not be updated. Reload it to see why.";
  } catch {
    return "No connection. Your choices are still here, and are sent with the next change.";
  }
}

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const wanted = { value: fresh.value, checked: fresh.checked };
  for (const { name } of [...old.attributes]) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (old.nodeName !== "NOSCRIPT") patchChildren(old, fresh);
  if (old.matches("input:not([type=file]), select")) {
    for (const [name, value] of Object.entries(wanted)) if (old[name] !== value) old[name] = value;
  }
}

function patchChildren(old, fresh) {
  const key = (node) => `${node.nodeName} ${node.id ?? ""} ${node.name ?? ""}`;
  let place = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    let match = place;
    while (child.id && match && key(match) !== key(child)) match = match.nextSibling;
    if (match && key(match) === key(child)) {
      while (place !== match) place = removed(place);
      patch(match, child);
      place = match.nextSibling;
    } else {
      old.insertBefore(child, place);
    }
  }
  while (place) place = removed(place);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

// A date field reports a change at every digit, so it waits for a pause.
let pause;
form.addEventListener("input", () => edits++);
form.addEventListener("change", (event) => {
  clearTimeout(pause);
  pause = setTimeout(update, event.target.type === "datetime-local" ? 800 : 0);
});
form.addEventListener("submit", (event) => {
  if (event.submitter?.name) return;
  event.preventDefault();
  update();
});
catchUp(form);
