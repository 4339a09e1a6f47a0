/* global byId, element */

// Hints name commands between backticks, and flags as they are typed.

const CODE = /`((?:ebnet |check |-)[^`]*)`|(?<=^|[\s(])(--[a-z][a-z-]+)/g;

/**
 * Sets the commands and the flags in the prose under `root` as code.
 * @param {ParentNode} root
 */
function showCode(root) {
  for (const prose of root.querySelectorAll("p, h3, .hint, #parse > pre, .warnings pre")) {
    for (const node of [...prose.childNodes]) {
      if (!(node instanceof Text)) continue;
      // From the last, so that the places of the others hold.
      for (const found of [...node.data.matchAll(CODE)].reverse()) {
        // A message quotes the user's own lines too, and those stay as they are.
        const line = node.data.slice(node.data.lastIndexOf("\n", found.index) + 1);
        if (prose.matches("pre") && !line.startsWith("  hint: ")) continue;
        const words = node.splitText(found.index);
        words.splitText(found[0].length);
        words.replaceWith(element("code", found[1] ?? found[2]));
      }
    }
  }
}

showCode(byId("results"));
