// Under `ogive serve` the page's HTML comes with the document, under the header, and its component adopts it.
// This file is the last of the script.

const served = createPage(document.documentElement, document.body);
equip(served);
addSharing(served);
addKeeping(served);
served.when("replied", ({ title, query }) => {
  document.title = title;
  Display.setQuery(query);
});
globalThis.Ogive = { ...served, ...createConnection(served) };
