// Hands a file to the browser, once however often Streamlit draws the component.
export default function ({ data }) {
  if (window.critnodeDownloaded === data.token) return;
  window.critnodeDownloaded = data.token;
  const text = atob(data.content);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const href = URL.createObjectURL(new Blob([bytes], { type: data.mime }));
  Object.assign(document.createElement("a"), { href, download: data.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
