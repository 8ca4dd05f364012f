/** Makes an element. Strings among the children become text, and never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function button(
  name: string,
  label: string,
  onClick: (event: MouseEvent) => unknown,
): HTMLButtonElement {
  const made = element('button', { class: 'cm-button', type: 'button', name }, label);
  made.addEventListener('click', onClick);
  return made;
}

/** A screen reader would read a live region again if the same text were set. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

let lastId = 0;

export function uniqueId(): string {
  return `cm-dynsa-${++lastId}`;
}
