import { isEdited } from "./early.js";

// At set-up, propose the browser's own time zone and number format. Someone who has begun to fill
// in the form may have seen the number format already, so it does not change behind their back.
const zone = document.querySelector('select[name="time_zone"]');
if (zone && !zone.value) {
  const begun = [...zone.form.querySelectorAll("input, select")].some(isEdited);
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...zone.options].some((option) => option.value === here)) zone.value = here;
  if (!begun && (0.5).toLocaleString().includes(",")) zone.form.elements.decimal_mark.value = ",";
}

// A button with data-copy="ID" copies that element's text. Over plain HTTP there is no
// clipboard to write to, so the text is left selected for the user to copy.
for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    const status = document.getElementById("copied");
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      status.textContent = "Copied.";
    } catch {
      status.textContent = "It is selected: copy it with your keyboard or menu.";
    }
  });
}

// A form that waited while its user signed in again goes on by itself.
document.querySelector("form[data-send]")?.requestSubmit();
