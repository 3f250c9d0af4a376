// What every chart shares. Charts are SVG text, drawn by Observable Plot on a stand-in document.
import * as Plot from "@observablehq/plot";
import { SvgDocument, type SvgNode } from "./svg-document.js";
import { tickText } from "./tick-text.js";

export const WIDTH = 560;
export const HEIGHT = 420;
export const MARGINS = { marginTop: 40, marginRight: 24, marginBottom: 50, marginLeft: 88 } as const;
/** In pixels: the y axis's label with its tick marks, and one character of a tick's. */
const [Y_LABEL_WIDTH, DIGIT_WIDTH] = [30, 8];
/** Okabe and Ito's colours, which stay distinct to colour-blind readers. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"] as const;

export interface Labels {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
}

/** Without the characters that XML cannot hold. */
export function plainText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
}

export function axis(label: string, options: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return {
    label: plainText(label),
    labelAnchor: "center",
    labelArrow: "none",
    tickFormat: tickText,
    ticks: 6,
    ...options,
  };
}

export function titleMark(title: string): Plot.Markish {
  return Plot.text([plainText(title)], {
    frameAnchor: "top",
    dy: -26,
    fontSize: 15,
    fontWeight: 600,
  });
}

export function drawElement(options: Plot.PlotOptions): SvgNode {
  const document = new SvgDocument() as unknown as Document;
  const ariaLabel = options.ariaLabel && plainText(options.ariaLabel);
  const svg = Plot.plot({ document, width: WIDTH, height: HEIGHT, ...options, ariaLabel }) as unknown as SvgNode;
  svg.children.splice(
    svg.children.findIndex(({ tagName }: SvgNode): boolean => tagName === "style"),
    1,
  );
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("font-family", "Inter, system-ui, sans-serif");
  svg.setAttribute("font-size", "13");
  svg.setAttribute("color", "#1b1b1b");
  return svg;
}

/** A row of coloured names under the x axis, and the height that it adds. */
function legend(names: readonly string[], marginLeft: number): { marks: Plot.Markish[]; height: number } {
  const columns = names.some((name: string): boolean => name.length > 12) ? 2 : 4;
  const columnWidth = (WIDTH - marginLeft - MARGINS.marginRight) / columns;
  const marks = names.flatMap((name: string, k: number): Plot.Markish[] => {
    const place = {
      frameAnchor: "bottom-left",
      dx: (k % columns) * columnWidth,
      dy: 66 + 20 * Math.floor(k / columns),
    } as const;
    return [
      Plot.dot([name], { ...place, dx: place.dx + 5, symbol: "square", r: 5, fill: COLOURS[k % COLOURS.length] }),
      Plot.text([plainText(name)], { ...place, dx: place.dx + 16, lineAnchor: "middle" }),
    ];
  });
  return { marks, height: names.length === 0 ? 0 : 8 + 20 * Math.ceil(names.length / columns) };
}

/** A chart with a frame, a title and a legend. */
export function drawChart(title: string, names: readonly string[], options: Plot.PlotOptions): string {
  const draw = (marginLeft: number): SvgNode => {
    const { marks, height } = legend(names, marginLeft);
    return drawElement({
      ...MARGINS,
      marginLeft,
      marginBottom: MARGINS.marginBottom + height,
      height: HEIGHT + height,
      ariaLabel: title,
      ...options,
      x: { ...options.x, labelOffset: 42 },
      marks: [...(options.marks ?? []), Plot.frame(), titleMark(title), ...marks],
    });
  };
  // The ticks are known only once they are drawn.
  const svg = draw(MARGINS.marginLeft);
  const ticks = svg.children.find(
    (group: SvgNode): boolean => group.getAttribute("aria-label") === "y-axis tick label",
  );
  const longest = Math.max(0, ...(ticks?.children ?? []).map((tick: SvgNode): number => tick.textContent.length));
  const needed = Y_LABEL_WIDTH + DIGIT_WIDTH * longest;
  return (needed > MARGINS.marginLeft ? draw(needed) : svg).outerHTML;
}
