// The surviving components as cards; pointing at one lights it up on the canvas, and a click goes to it.
export default function ({ parentElement, data }) {
  const tell = (group, go) => window.dispatchEvent(new CustomEvent("critnode-component", { detail: { key: data.canvas, group, go } }));
  const list = parentElement.querySelector("ul");
  tell(null);
  list.replaceChildren(
    ...data.cards.map(([colour, size, caption, members, first], group) => {
      const card = Object.assign(document.createElement("li"), { tabIndex: 0, title: members });
      card.style.borderLeftColor = colour;
      for (const [tag, textContent] of [["b", size], ["div", caption], ["span", members]]) {
        card.append(Object.assign(document.createElement(tag), { textContent }));
      }
      card.onpointerenter = card.onfocus = () => tell(group);
      card.onpointerleave = card.onblur = () => tell(null);
      card.onclick = () => tell(group, first);
      card.onkeydown = (event) => event.key === "Enter" && card.click();
      return card;
    }),
  );
}
