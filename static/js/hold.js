// A press of a button or a pasted block leaves nothing behind for a script to catch up with (see
// early.js). So until the page's scripts have run, these are held back, and then repeated in order.
// This is no module: it has to be listening before any of the page is shown.
{
  const held = [];
  const loading = new AbortController();
  const hold = (type, listener) =>
    document.addEventListener(type, listener, { capture: true, signal: loading.signal });

  // Only the buttons that need a script. Any other sends its form at once.
  const pressed = new Set();
  hold("click", (event) => {
    const button = event.target.closest('button[type="button"], button[data-confirm]');
    if (!button) return;
    event.preventDefault();
    event.stopPropagation();
    if (button.dataset.confirm && pressed.has(button)) return; // one question is enough
    pressed.add(button);
    held.push(() => button.click());
  });

  // The browser alone would run a block's numbers together in one cell.
  hold("paste", (event) => {
    const cell = event.target;
    const text = event.clipboardData.getData("text/plain");
    if (!cell.closest("table[data-grid]") || !/[\t\n]/.test(text.replace(/[\r\n]+$/, ""))) return;
    event.preventDefault();
    event.stopPropagation();
    const again = new Event("paste", { bubbles: true, cancelable: true });
    again.clipboardData = { getData: () => text };
    held.push(() => cell.dispatchEvent(again));
  });

  // What is entered afterwards wins over what a held press or block fills in.
  hold("input", ({ target }) => {
    if (!held.length || !target.matches('input[type="text"], select')) return;
    const { value } = target;
    held.push(() => {
      if (target.value === value) return;
      target.value = value;
      target.dispatchEvent(new Event("change", { bubbles: true }));
    });
  });

  // This comes once every module has run, or has failed to load.
  document.addEventListener("DOMContentLoaded", () => {
    loading.abort();
    for (const repeat of held) repeat();
  });
}
