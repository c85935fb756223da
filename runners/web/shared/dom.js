// Builds elements. Strings only ever become text nodes, so nothing that a user wrote can become markup.

const PROPERTIES = new Set(["value", "checked", "selected", "indeterminate"]);

const present = (children) => children.flat(Infinity).filter((each) => each || each === 0);

function build(element, parts) {
  const hasAttributes = parts[0]?.constructor === Object;
  element.append(...present(hasAttributes ? parts.slice(1) : parts));
  for (const [name, value] of Object.entries(hasAttributes ? parts[0] : {})) {
    if (value === null || value === undefined) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    // The content security policy forbids a style attribute, but not the style object.
    else if (name === "style") Object.entries(value).forEach((each) => element.style.setProperty(...each));
    else if (PROPERTIES.has(name)) element[name] = value;
    else if (typeof value === "boolean" && !name.startsWith("aria-")) element.toggleAttribute(name, value);
    else if (name === "class") element.classList.add(...`${value || ""}`.split(" ").filter(Boolean));
    else element.setAttribute(name, value);
  }
  return element;
}

function named(selector, create) {
  const [tag, ...classes] = selector.split(".");
  const element = create(tag);
  if (classes.length) element.classList.add(...classes);
  return element;
}

/** As in `h("button.primary", { onclick }, "Save")`. Attributes are optional; null and false children are skipped. */
export const h = (selector, ...parts) => build(named(selector, (tag) => document.createElement(tag)), parts);

export const svg = (selector, ...parts) =>
  build(named(selector, (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag)), parts);

export function fill(element, ...children) {
  element.replaceChildren(...present(children));
  return element;
}

export function setText(element, text) {
  if (element.textContent !== `${text}`) element.textContent = text;
}

const drawn = new WeakMap();
const FOCUSABLE = "button, a[href], input, select, textarea, summary, [tabindex]";

/** Runs `change`. If that replaces the control inside `parent` that had the focus, its successor gets it. */
export function keepingFocus(parent, change) {
  const focused = document.activeElement;
  const place = parent.contains(focused) ? [...parent.querySelectorAll(FOCUSABLE)].indexOf(focused) : -1;
  change();
  if (place < 0 || document.activeElement === focused) return;
  const words = (control) => control.ariaLabel ?? control.textContent;
  const controls = [...parent.querySelectorAll(FOCUSABLE)];
  const alike = [focused, controls[place], ...controls].find((each) => each?.isConnected && words(each) === words(focused));
  (alike ?? parent.closest("[tabindex]"))?.focus({ preventScroll: true });
}

/** Makes `parent` hold `draw(item)` for each item, drawing again only those whose content has changed. */
export function reconcile(parent, items, draw, key = (item) => item.id) {
  const before = drawn.get(parent) ?? new Map();
  const after = new Map();
  for (const item of items) {
    const [known, content] = [before.get(key(item)), JSON.stringify(item)];
    after.set(key(item), known?.content === content ? known : { content, element: draw(item) });
  }
  drawn.set(parent, after);
  keepingFocus(parent, () => {
    const wanted = new Set([...after.values()].map((each) => each.element));
    for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
    let next = parent.firstElementChild;
    for (const element of wanted) {
      if (element === next) next = next.nextElementSibling;
      else parent.insertBefore(element, next);
    }
  });
}
