// Python writes a negative number with a hyphen, as boxes, links, code and files need it. The page shows a true minus,
// and puts the hyphen back for the moment of a copy, since a spreadsheet would take "−1.5" for text.

// What is typed, or quotes what was typed. Text between curly quotes is left alone too.
const VERBATIM = "code, pre, textarea, select, style, .problem, .banner, [data-verbatim]";
// The sign of a number or of its exponent.
const SIGNS = /“[^”]*”|(?<=^|[\s([{=<>≤≥≈±,;:/×]|\de)[-−](?=[\d∞])/g;

function replaceSigns(element, from, to) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    if (!node.data.includes(from) || node.parentElement.closest(VERBATIM)) continue;
    for (const match of node.data.matchAll(SIGNS)) {
      if (match[0] !== from) continue;
      // In this order, a selection keeps its ends.
      node.insertData(match.index, to);
      node.deleteData(match.index + 1, 1);
    }
  }
}

const showMinus = (element) => replaceSigns(element, "-", "−");

function hyphensForNow(element) {
  replaceSigns(element, "−", "-");
  setTimeout(() => showMinus(element));
}

function addMinus(page) {
  showMinus(page.sheet);
  page.when("replied", ({ slots }) => {
    for (const name of Object.keys(slots)) showMinus(page.find(`[data-slot="${name}"]`));
  });
  page.listen(document, "copy", () => hyphensForNow(page.sheet));
}
