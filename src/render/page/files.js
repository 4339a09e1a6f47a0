/* global byId, element, setup, fields, field, post, tell, complain, startOver, changed */
/* exported download */

// Files coming in and going out.

/** A PNG has this many pixels for each of the picture's, as far as a canvas can hold them. */
const PNG_SCALE = 2;
const LONGEST_SIDE = 16000;
const MOST_PIXELS = 16e6;

/**
 * @param {string} svg
 * @returns {Promise<Blob>}
 */
async function asPng(svg) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const { width, height } = image;
  const scale = Math.min(PNG_SCALE, LONGEST_SIDE / Math.max(width, height), Math.sqrt(MOST_PIXELS / (width * height)));
  const canvas = Object.assign(document.createElement("canvas"), { width: width * scale, height: height * scale });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) => {
    canvas.toBlob((png) => (png ? resolve(png) : reject(new Error("The picture is too large for a PNG. Take the SVG."))));
  });
}

/**
 * @param {string} file What the engine knows it by. A PNG is drawn here from the SVG.
 * @param {object} [extra]
 * @param {string} [name] What to save it as.
 */
async function download(file, extra = {}, name = file) {
  const response = await post("download", { ...extra, file: file.replace(/\.png$/, ".svg") });
  const href = URL.createObjectURL(file.endsWith(".png") ? await asPng(await response.text()) : await response.blob());
  Object.assign(element("a", ""), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/**
 * Has the engine decode some files, and say which of them is the grammar.
 * @param {File[]} files
 * @returns {Promise<{grammar: string, filename: string, siblings: Fields, notes: string[]}>}
 */
async function decoded(files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > setup.largestRequest) {
    throw new Error(`That passes the editor's limit of ${setup.largestRequest / 2 ** 20} MiB.`);
  }
  const uploads = await Promise.all(files.map(async (file) => {
    const bytes = Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte));
    return { name: file.name, bytes: bytes.join("") };
  }));
  // The text at hand is left out, so that it does not count towards the limit.
  return (await post("open", { uploads, grammar: "", input: "", siblings: {}, pinned: {} })).json();
}

/** @param {File[]} files */
async function openGrammar(files) {
  if (files.length === 0) return;
  const { grammar, filename, siblings, notes } = await decoded(files);
  const others = Object.keys(siblings).length > 0 ? JSON.stringify(siblings) : "";
  startOver({ grammar, filename, siblings: others, pinned: fields().pinned ?? "" });
  tell(notes.join("\n"));
}

/** @param {File[]} files */
async function openInput(files) {
  const { grammar: text, notes } = await decoded(files.slice(0, 1));
  field("input").value = text;
  changed();
  tell(notes.join("\n"));
}

const chooser = /** @type {HTMLInputElement} */ (byId("chooser"));
byId("open").addEventListener("click", () => chooser.click());
chooser.addEventListener("change", () => {
  openGrammar([...chooser.files ?? []]).catch(complain);
  // Otherwise the same file could not be opened again.
  chooser.value = "";
});
document.addEventListener("dragover", (event) => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  const files = [...event.dataTransfer?.files ?? []];
  if (files.length === 0) return;
  event.preventDefault();
  (event.target === field("input") ? openInput : openGrammar)(files).catch(complain);
});
