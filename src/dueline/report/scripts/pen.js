// Lines, boxes and text on a canvas, in the colours of the page's style sheet.
import { bisect } from "./axis.js";

const FONT = 'system-ui, "Segoe UI", sans-serif';
/** The x and y of each corner in turn. */
const MARKERS = {
  pin: [0, -1, 1, 0, 0, 1, -1, 0],
  up: [0, -1, -1, 1, 1, 1],
  left: [-1, 0, 1, -1, 1, 1],
  right: [1, 0, -1, -1, -1, 1],
};

export class Pen {
  /** @type {Map<string, string | CanvasPattern>} */
  #colours = new Map();
  /** Of each text, at a size of one pixel. Measuring is the slowest part of a frame. @type {Map<string, number>} */
  #widths = new Map();
  #pixels = 0;
  #sharpness = 1;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.#colours.set("hatching", this.#makeHatching());
    this.setFontSize(12);
  }

  /** @param {string} name A custom property of the canvas, such as "ink" for --ink; or "hatching". */
  getColour(name) {
    let found = this.#colours.get(name);
    if (!found) {
      found = getComputedStyle(this.context.canvas).getPropertyValue(`--${name}`).trim();
      this.#colours.set(name, found);
    }
    return found;
  }

  #makeHatching() {
    const tile = Object.assign(document.createElement("canvas"), { width: 24, height: 24 });
    const brush = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
    Object.assign(brush, { fillStyle: this.getColour("fill-2"), strokeStyle: this.getColour("hatch"), lineWidth: 3 });
    brush.fillRect(0, 0, 24, 24);
    brush.stroke(new Path2D("M-6 6L6-6M-6 30L30-6M18 30L30 18"));
    const pattern = /** @type {CanvasPattern} */ (this.context.createPattern(tile, "repeat"));
    pattern.setTransform(new DOMMatrix().scale(1 / 3));
    return pattern;
  }

  /** @param {number} width @param {number} height @param {number} sharpness */
  resize(width, height, sharpness) {
    const { canvas } = this.context;
    canvas.style.height = `${height}px`;
    canvas.width = Math.round(width * sharpness);
    canvas.height = Math.round(height * sharpness);
    this.#sharpness = sharpness;
    this.context.scale(sharpness, sharpness);
    this.context.textBaseline = "middle";
    this.setFontSize(12);
  }

  /** @param {number} pixels */
  setFontSize(pixels) {
    this.context.font = `${pixels}px ${FONT}`;
    this.#pixels = pixels;
  }

  /** @param {number} share */
  setOpacity(share) {
    this.context.globalAlpha = share;
  }

  /** @param {string} text */
  measure(text, pixels = this.#pixels) {
    let width = this.#widths.get(text);
    if (width === undefined) {
      width = this.context.measureText(text).width / this.#pixels;
      this.#widths.set(text, width);
    }
    return width * pixels;
  }

  /** Boxes lie on whole pixels of the screen, which is sharper, and several times quicker to fill. @param {number} at */
  #snap = (at) => Math.round(at * this.#sharpness) / this.#sharpness;

  /** @param {number} x @param {number} y @param {number} width @param {number} height @param {string} colour */
  fillBox(x, y, width, height, colour) {
    const [left, top, least] = [this.#snap(x), this.#snap(y), 1 / this.#sharpness];
    const wide = Math.max(this.#snap(x + width) - left, least);
    this.context.fillStyle = this.getColour(colour);
    this.context.fillRect(left, top, wide, Math.max(this.#snap(y + height) - top, least));
  }

  /**
   * Four boxes astride the edges.
   * @param {number} x @param {number} y @param {number} width @param {number} height @param {string} colour
   * @param {number} lineWidth
   */
  drawFrame(x, y, width, height, colour, lineWidth) {
    const thick = this.#snap(lineWidth);
    const [left, top] = [x - thick / 2, y - thick / 2];
    if (width <= thick) return this.fillBox(left, top, width + thick, height + thick, colour);
    this.fillBox(left, top, thick, height + thick, colour);
    this.fillBox(left + width, top, thick, height + thick, colour);
    this.fillBox(left + thick, top, width - thick, thick, colour);
    this.fillBox(left + thick, top + height, width - thick, thick, colour);
  }

  /**
   * A box with an edge, in two strokes where nothing need shine through.
   * @param {number} x @param {number} y @param {number} width @param {number} height @param {string} fill
   * @param {string} edge
   */
  drawBar(x, y, width, height, fill, edge) {
    const isOpaque = this.context.globalAlpha === 1;
    if (isOpaque) this.fillBox(x - 0.5, y - 0.5, width + 1, height + 1, edge);
    else this.drawFrame(x, y, width, height, edge, 1);
    this.fillBox(x + 0.5, y + 0.5, width - 1, height - 1, fill);
  }

  /** A level line, with pixels on and off in turn. @param {number} x @param {number} y @param {number} width @param {string} colour @param {[number, number]} dashes */
  drawDashes(x, y, width, colour, [on, off]) {
    for (let at = 0; at < width; at += on + off) this.fillBox(x + at, y - 0.75, Math.min(on, width - at), 1.5, colour);
  }

  /** @param {number[][]} points @param {string} colour @param {number[]} dashes */
  drawLine(points, colour, lineWidth = 1, dashes = []) {
    Object.assign(this.context, { strokeStyle: this.getColour(colour), lineWidth });
    this.context.setLineDash(dashes);
    this.context.beginPath();
    points.forEach(([x, y]) => this.context.lineTo(x, y));
    this.context.stroke();
    this.context.setLineDash([]);
  }

  /** @param {keyof typeof MARKERS} shape @param {number} x @param {number} y @param {number} size Half of its width. */
  drawMarker(shape, x, y, size, colour = "ink") {
    const [{ context }, corners] = [this, MARKERS[shape]];
    context.fillStyle = this.getColour(colour);
    context.beginPath();
    for (let at = 0; at < corners.length; at += 2) context.lineTo(x + size * corners[at], y + size * corners[at + 1]);
    context.fill();
  }

  /**
   * A pole with a pennant at its top, which points left if `size` is negative.
   * @param {number} x @param {number} top @param {number} height @param {number} size @param {string} colour
   * @param {boolean} isFilled
   */
  drawFlag(x, top, height, size, colour, isFilled) {
    const [{ context }, ink, high] = [this, this.getColour(colour), Math.abs(size)];
    const flag = new Path2D(`M${x} ${top + height}V${top}l${1.3 * size} ${high / 2}L${x} ${top + high}Z`);
    Object.assign(context, { strokeStyle: ink, fillStyle: isFilled ? ink : "white", lineWidth: 1.5 });
    context.fill(flag);
    context.stroke(flag);
  }

  /** @param {string} text @param {number} x @param {number} y @param {CanvasTextAlign} textAlign */
  write(text, x, y, textAlign = "center", colour = "ink") {
    if (!text) return;
    this.context.fillStyle = this.getColour(colour);
    this.context.textAlign = textAlign;
    this.context.fillText(text, x, y);
  }

  /** @param {string} text @param {number} x @param {number} y */
  writeUpright(text, x, y) {
    this.context.save();
    this.context.transform(0, -1, 1, 0, x, y);
    this.write(text, 0, 0);
    this.context.restore();
  }

  /**
   * `text` on at most `most` lines, and at least one.
   * @param {string} text @param {number} room @param {number} most @returns {string[]}
   */
  wrap(text, room, most) {
    const words = text.split(" ");
    const fitting = bisect(1, words.length, (count) => this.measure(words.slice(0, count + 1).join(" ")) > room);
    if (most <= 1 || fitting === words.length) return [this.fit(text, room, 1)];
    const [first, rest] = [words.slice(0, fitting).join(" "), words.slice(fitting).join(" ")];
    return [this.fit(first, room, 1), ...this.wrap(rest, room, most - 1)];
  }

  /**
   * `text` if it fits, else its first `fewest` letters or more, else nothing.
   * @param {string} text @param {number} room @param {number} fewest
   */
  fit(text, room, fewest) {
    if (this.measure(text) <= room) return text;
    const letters = [...text];
    if (letters.length <= fewest) return "";
    const cut = (/** @type {number} */ count) => `${letters.slice(0, count).join("")}…`;
    const count = bisect(0, letters.length, (more) => this.measure(cut(more + 1)) > room);
    return count >= fewest ? cut(count) : "";
  }
}
