// A download disables its button for a moment. That drops the focus out of the dialog, which
// then no longer hears Escape.
document.onkeydown = (event) => {
  const dialog = document.querySelector("[role=dialog]");
  if (event.key === "Escape" && dialog && event.target === document.body) {
    dialog.querySelector("button[aria-label=Close]")?.click();
  }
};
// Streamlit keeps the scroll position from page to page.
const target = part === "header" ? "[data-testid=stMainBlockContainer]" : `.st-key-${part}`;
const scroll = () => document.querySelector(target)?.scrollIntoView();
scroll();
// The panels are drawn after this runs, and the page is too short to scroll until then.
if (part !== "header") [200, 600].forEach((ms) => setTimeout(scroll, ms));
