// A presenter's remote control sends Page keys. Streamlit's own shortcuts ignore them while any control,
// even the presentation switch, has the focus.
const BUTTONS = { PageUp: "learn-previous", PageDown: "learn-next" };

export default function () {
  const press = (event) => {
    const button = document.querySelector(`.st-key-${BUTTONS[event.key]} button`);
    if (!button || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    button.click();
  };
  window.critnodeRemote?.abort();
  const listening = (window.critnodeRemote = new AbortController());
  window.addEventListener("keydown", press, { capture: true, signal: listening.signal });
  return () => listening.abort();
}
