export { type FileContent, readBytes, readText, writeWhole } from "./files.js";
export { decodeText, type TextSource } from "./text.js";
