// Builds elements. Strings only ever become text nodes, so nothing that a user wrote can become markup.

const PROPERTIES = new Set(["value", "checked", "selected", "indeterminate"]);

const present = (children) => children.flat(Infinity).filter((each) => each || each === 0);

const handlers = new WeakMap();

function dispatch(event) {
  handlers.get(this)[event.type]?.call(this, event);
}

function listen(element, byType) {
  handlers.set(element, byType);
  for (const type in byType) element.addEventListener(type, dispatch);
}

function build(element, parts) {
  const hasAttributes = parts[0]?.constructor === Object;
  element.append(...present(hasAttributes ? parts.slice(1) : parts));
  for (const [name, value] of Object.entries(hasAttributes ? parts[0] : {})) {
    if (value === null || value === undefined) continue;
    if (name.startsWith("on")) listen(element, { ...handlers.get(element), [name.slice(2)]: value });
    // The content security policy forbids a style attribute, but not the style object.
    else if (name === "style") Object.entries(value).forEach((each) => element.style.setProperty(...each));
    else if (name === "class") element.classList.add(...`${value || ""}`.split(" ").filter(Boolean));
    else if (PROPERTIES.has(name)) element[name] = value;
    else if (typeof value === "boolean" && !name.startsWith("aria-")) element.toggleAttribute(name, value);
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

const keyOf = (node) => node.dataset?.key;

function patch(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) return setText(old, fresh.data);
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) === value) continue;
    if (name === "style") old.style.cssText = value;
    else old.setAttribute(name, value);
  }
  if (handlers.has(old) || handlers.has(fresh)) listen(old, handlers.get(fresh) ?? {});
  morph(old, [...fresh.childNodes]);
}

/**
 * As `fill`, but it alters the nodes that are there, so focus, scrolling and a click under way all survive.
 * Nodes with different `data-key` never turn into each other, so a button cannot change its meaning under a finger.
 */
export function morph(parent, ...children) {
  const fresh = present(children).map((each) => (each instanceof Node ? each : new Text(each)));
  const [keyed, others] = [new Map(), []];
  for (const node of parent.childNodes) keyOf(node) ? keyed.set(keyOf(node), node) : others.push(node);
  const wanted = fresh.map((node) => {
    const place = keyOf(node) ? -1 : others.findIndex((each) => each.nodeName === node.nodeName);
    const old = place < 0 ? keyed.get(keyOf(node)) : others.splice(place, 1)[0];
    keyed.delete(keyOf(node));
    if (old?.nodeName !== node.nodeName) return node;
    patch(old, node);
    return old;
  });
  arrange(parent, wanted);
}

function arrange(parent, nodes) {
  const wanted = new Set(nodes);
  for (const child of [...parent.childNodes]) if (!wanted.has(child)) child.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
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
  const candidates = [focused, controls[place], ...controls];
  const alike = candidates.find((each) => each?.isConnected && words(each) === words(focused));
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
  keepingFocus(parent, () => arrange(parent, [...after.values()].map((each) => each.element)));
}
