export { readBytes, readText, writeWhole } from "./files.js";
export { forEachLine, lineAt } from "./lines.js";
export { decodeText, type TextSource } from "./text.js";
