// A page can be used before its scripts have loaded, and the events of that time reach no one.
// A script that listens to a form therefore ends by catching up with it.

export function isEdited(control) {
  if (control.type === "file") return control.files.length > 0;
  if (["checkbox", "radio"].includes(control.type)) return control.checked !== control.defaultChecked;
  if (control.options) {
    const options = [...control.options];
    const served = options.findLast((option) => option.defaultSelected) ?? options.find((o) => !o.disabled);
    if (!control.multiple) return served !== undefined && !served.selected;
    return options.some((option) => option.selected !== option.defaultSelected);
  }
  return control.value !== control.defaultValue;
}

// Sends "input" and "change" for each control that no longer holds what the server sent.
export function catchUp(part) {
  for (const control of [...part.querySelectorAll("input, select, textarea")].filter(isEdited)) {
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
  }
}
