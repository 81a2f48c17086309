// Once a value is changed, the result below is not its result, and the saved study is not this one.
const show = (id) => document.getElementById(id)?.removeAttribute("hidden");

for (const type of ["input", "change"]) {
  document.getElementById("study").addEventListener(type, ({ target }) => {
    if (target.closest("#import")) return;
    if (target.closest("#input")) show("outdated");
    show("edited");
    for (const button of document.querySelectorAll("#review button")) button.disabled = true;
  });
}
