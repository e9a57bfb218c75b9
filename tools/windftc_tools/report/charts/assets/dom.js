// Builds the page's elements. A string always becomes text, and never markup.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function button(text, title, onclick, className = "") {
  return element("button", { type: "button", title, ariaLabel: title, onclick, className }, text);
}

// A list that acts on the entry that is chosen, and then shows its prompt again.
function chooser(prompt, entries, act) {
  const options = entries.map(([value, text]) => element("option", { value }, text));
  const first = element("option", { value: "" }, prompt);
  const list = element("select", { ariaLabel: prompt }, first, ...options);
  list.onchange = () => {
    const chosen = list.value;
    list.value = "";
    if (chosen) act(chosen);
  };
  return list;
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

// Writes a number without the digits that are only rounding errors.
function plain(value, digits = 12) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e7 || (size > 0 && size < 1e-4) ? rounded.toExponential() : String(rounded);
}
