// Every text of the user's enters the page here, as a text node and never as markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {(tag: string, children?: (Node | string)[], className?: string) => HTMLElement} */
export function element(tag, children = [], className = "") {
  const made = document.createElement(tag);
  made.append(...children);
  if (className) made.className = className;
  return made;
}

/** @type {(children: (Node | string)[], className: string, act: () => void) => HTMLElement} */
export function button(children, className, act) {
  const made = element("button", children, className);
  made.addEventListener("click", act);
  return made;
}

/** @param {string[]} lines */
export const listItems = (lines) => lines.map((line) => element("li", [line]));
