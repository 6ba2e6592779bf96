// Under `ogive serve` the page's HTML comes with the document, under the header, and its component adopts it.
// This file is the last of the script.

const served = createPage(document.documentElement, document.body);
equip(served);
addSharing(served);
addKeeping(served);
if (served.root.hasAttribute("data-classes")) addLecturer(served);
// The link stays as it was written until something changes, so that one with a fault can be mended.
let [openedOn, hasChanged] = [null, false];
served.when("replied", ({ title, query }) => {
  document.title = title;
  openedOn ??= query;
  hasChanged ||= query !== openedOn;
  if (hasChanged) Display.setQuery(query);
});
globalThis.Ogive = { ...served, ...createConnection(served) };
