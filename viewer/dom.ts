// All text reaches the page through these, as text nodes and attributes, so no name can become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

/** An attribute that is a function listens for the event of its name. Children that are false are left out. */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

function section(id, title, ...children) {
  return html('section', { id }, html('h2', {}, title), children);
}

function note(text) {
  return html('p', { class: 'note' }, text);
}

module.exports = { html, svg, section, note };
