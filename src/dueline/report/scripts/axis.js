// Ticks for any zoom. The clock's follow the same rules as TimeAxis.choose_ticks in time_axis.py.
/** @import { Clock, Tick } from "./types.js" */

const DAY = 86400;

/**
 * The first index from `low` to `high` for which `reached` holds, given that it holds from there on.
 * @param {number} low @param {number} high @param {(index: number) => boolean} reached
 */
export function bisect(low, high, reached) {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * Turns a place into an instant, or back.
 * @param {number} value @param {number[]} from @param {number[]} to
 */
export function interpolate(value, from, to) {
  const next = bisect(1, from.length - 1, (index) => from[index] > value);
  const share = (value - from[next - 1]) / (from[next] - from[next - 1] || 1);
  return to[next - 1] + Math.min(Math.max(share, 0), 1) * (to[next] - to[next - 1]);
}

/** @param {number} left @param {number} right @param {number} apart @returns {Tick[]} */
export function chooseNumberTicks(left, right, apart) {
  const power = 10 ** Math.floor(Math.log10(apart));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= apart) ?? 10);
  const ticks = [];
  for (let count = Math.ceil(left / step); count * step <= right && ticks.length < 100; count++) {
    const place = count * step + 0;
    ticks.push({ place, lines: [place.toLocaleString("en", { maximumSignificantDigits: 14 })] });
  }
  return ticks;
}

/** @param {Clock} clock @param {number} instant */
export function getOffset({ offsets }, instant) {
  return offsets[bisect(1, offsets.length, (index) => offsets[index][0] > instant) - 1][1];
}

/** @param {Clock} clock @param {number} wall Seconds since 1970 on the shop's wall clock. */
export const toInstant = (clock, wall) => wall - getOffset(clock, wall - getOffset(clock, wall));

/** @param {Clock} clock @param {number} instant @param {number} step */
function formatInstant(clock, instant, step) {
  const wall = new Date((instant + getOffset(clock, instant)) * 1000);
  return {
    date: `${clock.weekdays[(wall.getUTCDay() + 6) % 7]} ${wall.getUTCDate()} ${clock.months[wall.getUTCMonth()]}`,
    hour: wall.toISOString().slice(11, step < 60 ? 19 : 16),
    year: String(wall.getUTCFullYear()),
  };
}

/**
 * The instants of round wall times from `begin` to `end`; one in closed hours moves to the next opening.
 * @param {Clock} clock @param {number} begin @param {number} end @param {number} step @returns {number[]}
 */
function findOpenMarks(clock, begin, end, step) {
  const { instants, pauses } = clock;
  const found = new Set();
  const monday = 4 * DAY;
  let wall = Math.floor((begin + getOffset(clock, begin) - monday) / step) * step + monday;
  while (wall <= end + getOffset(clock, end)) {
    let instant = toInstant(clock, wall);
    const stretch = bisect(0, instants.length, (index) => instants[index] > instant);
    if (stretch % 2 === 0 && stretch < instants.length && (stretch > 0 || pauses)) instant = instants[stretch];
    if (instant >= begin && instant <= end) found.add(instant);
    wall += step * Math.max(1, Math.floor((instant + getOffset(clock, instant) - wall) / step));
  }
  return [...found];
}

/**
 * @param {Clock} clock @param {number[]} places @param {number} left @param {number} right @param {number} apart
 * @returns {Tick[]}
 */
export function chooseClockTicks(clock, places, left, right, apart) {
  const { instants, steps, unitSeconds } = clock;
  const [begin, end] = [left, right].map((place) => interpolate(place, places, instants));
  const days = Math.ceil((((end - begin) / (right - left)) * apart) / DAY);
  const step = steps.find((each) => each >= apart * unitSeconds) ?? Math.max(days, 1) * DAY;
  const marks = findOpenMarks(clock, begin, end, step).map((instant) => ({
    place: interpolate(instant, instants, places),
    ...formatInstant(clock, instant, step),
  }));
  const leads = marks.filter((mark, index) => index && mark.date !== marks[index - 1].date);
  /** @type {typeof marks} */
  const kept = [];
  for (const mark of [...leads, ...marks]) {
    if (kept.every((other) => Math.abs(other.place - mark.place) >= apart * 0.999)) kept.push(mark);
  }
  kept.sort((one, other) => one.place - other.place);
  return kept.map(({ place, date, hour, year }, index) => ({
    place,
    isDay: step >= DAY,
    lines: step >= DAY ? [date, year] : [hour, date === kept[index - 1]?.date ? "" : date],
  }));
}
