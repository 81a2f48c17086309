// A button with data-preset="field=number unit;…" fills those quantity fields of its form.
for (const button of document.querySelectorAll("[data-preset]")) {
  button.addEventListener("click", () => {
    for (const [, name, number, unit] of button.dataset.preset.matchAll(/(\w+)=(\S+) ([^;]+);/g)) {
      button.form.elements[name].value = number;
      button.form.elements[`${name}_unit`].value = unit;
    }
  });
}
