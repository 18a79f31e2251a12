export * from "./circuits/index.js";
export * from "./decompose/index.js";
export * from "./mps/index.js";
export * from "./network/index.js";
export * from "./paths/index.js";
