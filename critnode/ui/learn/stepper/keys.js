// The keys work wherever the focus is, so that a lecturer need not click first. A clicker sends Page keys.
const KEYS = {
  ArrowRight: "forward",
  ArrowLeft: "back",
  PageDown: "forward",
  PageUp: "back",
  Home: "first",
  End: "last",
  Escape: "resume",
  " ": "play",
};
const SHIFTED = { ArrowRight: "nextTable", ArrowLeft: "previousTable" };

function listenToKeys(root, act, signal) {
  // A control that was reached with Tab keeps its own keys; one that was merely clicked does not.
  let tabbed = false;
  const keeps = (target, key) => {
    if (root.contains(target)) return target.matches("form input") ? target.value !== "" : tabbed && key === " ";
    if (target.closest?.('[role="dialog"], [role="listbox"], [data-testid="stPopoverBody"]')) return true;
    if (target.matches?.('[role="combobox"]')) return tabbed || target.ariaExpanded === "true";
    const typing = 'input:not([type="checkbox"], [type="radio"]), textarea, [role="slider"], [contenteditable]';
    return target.matches?.(typing) || (tabbed && target !== document.body);
  };
  const press = (event) => {
    tabbed ||= event.key === "Tab";
    const action = (event.shiftKey ? SHIFTED : KEYS)[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || !root.isConnected) return;
    if (keeps(event.composedPath()[0], event.key)) return;
    if (action !== "resume") {
      event.preventDefault();
      event.stopPropagation();
    }
    act(action);
  };
  window.addEventListener("keydown", press, { capture: true, signal });
  window.addEventListener("pointerdown", () => (tabbed = false), { capture: true, signal });
}
