// The surviving components as cards; pointing at one lights it up on the canvas.
export default function ({ parentElement, data }) {
  const light = (group) => window.dispatchEvent(new CustomEvent("critnode-component", { detail: { key: data.canvas, group } }));
  const list = parentElement.querySelector("ul");
  light(null);
  list.replaceChildren(
    ...data.cards.map(([group, colour, size, members]) => {
      const card = Object.assign(document.createElement("li"), { tabIndex: 0, title: members });
      card.style.borderLeftColor = colour;
      for (const [tag, textContent] of [["b", size], ["span", members]]) {
        card.append(Object.assign(document.createElement(tag), { textContent }));
      }
      card.onpointerenter = card.onfocus = () => light(group);
      card.onpointerleave = card.onblur = () => light(null);
      return card;
    }),
  );
}
