// Makes an element's children match new HTML in place, so that focus, a drag and half-typed text survive an update.

function morphChildren(target, source) {
  const wanted = [...source.childNodes];
  wanted.forEach((next, index) => {
    const current = target.childNodes[index];
    if (!current) target.append(next);
    else if (current.nodeName !== next.nodeName || current.id !== next.id) current.replaceWith(next);
    else if (current.nodeType === Node.ELEMENT_NODE) morphElement(current, next);
    else if (current.nodeValue !== next.nodeValue) current.nodeValue = next.nodeValue;
  });
  while (target.childNodes.length > wanted.length) target.lastChild.remove();
}

function morphElement(current, next) {
  for (const name of current.getAttributeNames()) {
    if (!next.hasAttribute(name)) current.removeAttribute(name);
  }
  for (const { name, value } of next.attributes) {
    if (current.getAttribute(name) !== value) current.setAttribute(name, value);
  }
  morphChildren(current, next);
}

// A control that the user has touched ignores its attributes, so what they say is applied by hand.
function syncControl(control) {
  if (control.type === "checkbox" || control.type === "radio") control.checked = control.defaultChecked;
  else if (control.tagName === "SELECT") control.value = control.querySelector("[selected]")?.value;
  else if (control.value !== control.defaultValue) control.value = control.defaultValue;
}
