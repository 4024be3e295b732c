// Filters and orders the gallery. The rest of the page needs no script.
const filters = document.getElementById("filters");
if (filters) {
  const box = document.getElementById("cards");
  const cards = [...box.children];
  const value = (id) => document.getElementById(id).value;

  function fits(card, names) {
    const name = card.querySelector("b").textContent.toLowerCase();
    return (
      (!names.length || names.some((part) => name.includes(part))) &&
      (!value("ring") || card.dataset.ring === value("ring")) &&
      (!value("kind") || card.classList.contains(value("kind")))
    );
  }

  function filter() {
    const names = value("name").toLowerCase().split(/[\s,]+/).filter(Boolean);
    for (const card of cards) card.hidden = !fits(card, names);
    const shown = cards.filter((card) => !card.hidden).length;
    document.getElementById("shown").textContent = `${shown} of ${cards.length}`;
  }

  function sort() {
    const key = value("order");
    box.append(...(key === "place" ? cards : [...cards].sort((a, b) => b.dataset[key] - a.dataset[key])));
  }

  filters.addEventListener("input", (event) => (event.target.id === "order" ? sort() : filter()));
  filter();
}
