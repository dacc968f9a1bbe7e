// A download disables its button for a moment. That drops the focus out of the dialog, which
// then no longer hears Escape.
document.onkeydown = (event) => {
  const dialog = document.querySelector("[role=dialog]");
  if (event.key === "Escape" && dialog && event.target === document.body) {
    dialog.querySelector("button[aria-label=Close]")?.click();
  }
};
// Streamlit keeps the scroll position from page to page.
document.querySelector("[data-testid=stMainBlockContainer]").scrollIntoView();
