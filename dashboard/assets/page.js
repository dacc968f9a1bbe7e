// A download disables its button for a moment. That drops the focus out of the dialog, which
// then no longer hears Escape.
document.onkeydown = (event) => {
  const dialog = document.querySelector("[role=dialog]");
  if (event.key === "Escape" && dialog && event.target === document.body) {
    dialog.querySelector("button[aria-label=Close]")?.click();
  }
};
// A text area is only sent on Ctrl+Enter or when it is left. A pasted message shows at once.
document.onpaste = ({ target }) => {
  const send = new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true, bubbles: true });
  if (target.closest(".st-key-paste")) setTimeout(() => target.dispatchEvent(send), 50);
};
// Streamlit keeps the scroll position from page to page.
const target = part === "header" ? "[data-testid=stMainBlockContainer]" : `.st-key-${part}`;
const scroll = () => document.querySelector(target)?.scrollIntoView();
scroll();
// The panels are drawn after this runs, and the page is too short to scroll until then.
if (part !== "header") [200, 600].forEach((ms) => setTimeout(scroll, ms));
