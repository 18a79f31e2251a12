/** Finished SVG. Text can enter it only through `element`, which escapes it. */
export class Markup {
  constructor(readonly source: string) {}
}

type Attributes = Readonly<Record<string, string | number | undefined>>;
export type Content = Markup | string | undefined | readonly Content[];

export const FONT_SIZE = 13;
export const colors = { ink: "#1f2933", muted: "#616e7c", grid: "#e4e7eb", paper: "#ffffff" } as const;
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"] as const;
export const MONOSPACE = "Menlo, Consolas, 'DejaVu Sans Mono', monospace";
export const TITLE_HEIGHT = 30;

/** XML has no way to hold most control characters or half a surrogate pair, even escaped. */
function escapeText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (content === undefined) return "";
  if (typeof content === "string") return escapeText(content);
  return content instanceof Markup ? content.source : content.map(render).join("");
}

export function rounded(coordinate: number): string {
  return String(Math.round(coordinate * 100) / 100);
}

export function element(tag: string, attributes: Attributes, content?: Content): Markup {
  const written = Object.entries(attributes).map(([name, value]) => {
    if (value === undefined) return "";
    return ` ${name}="${typeof value === "number" ? rounded(value) : escapeText(value)}"`;
  });
  const opening = `<${tag}${written.join("")}`;
  return new Markup(content === undefined ? `${opening}/>\n` : `${opening}>${render(content)}</${tag}>\n`);
}

export function line(x1: number, y1: number, x2: number, y2: number, attributes: Attributes = {}): Markup {
  return element("line", { x1, y1, x2, y2, stroke: colors.ink, ...attributes });
}

/** Text whose middle is at height `y`. Not every viewer honours `dominant-baseline`, so the shift is made here. */
export function label(
  text: string,
  x: number,
  y: number,
  anchor: "start" | "middle" | "end",
  attributes: Attributes = {},
): Markup {
  return element("text", { x, y: y + 0.35 * FONT_SIZE, "text-anchor": anchor, ...attributes }, text);
}

/** No font is at hand to measure, so this is the width in a monospaced one; other fonts are a little narrower. */
export function textWidth(text: string): number {
  return text.length * 0.61 * FONT_SIZE;
}

export function widestText(texts: readonly string[]): number {
  return texts.reduce((widest, text) => Math.max(widest, textWidth(text)), 0);
}

/** A whole picture. Its title takes the top `TITLE_HEIGHT`. */
export function picture(width: number, height: number, title: string | undefined, content: Content): string {
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${rounded(width)} ${rounded(height)}`,
    role: "img",
    "font-family": "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif",
    "font-size": FONT_SIZE,
    fill: colors.ink,
  };
  return element("svg", attributes, [
    title && element("title", {}, title),
    element("rect", { width, height, fill: colors.paper }),
    title && label(title, width / 2, 22, "middle", { "font-size": 16, "font-weight": 600 }),
    content,
  ]).source;
}
