// Times between the chart, the forms and the server.
/** @import { Plan } from "../../report/scripts/types.js" */
/** @import { Moment } from "./types.js" */
import { getOffset, interpolate, toInstant } from "../../report/scripts/axis.js";

const WALL = new Intl.DateTimeFormat("en-GB", {
  timeZone: "UTC",
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});

/** @param {number} seconds On the wall, since 1970. */
const formatWall = (seconds) => new Date(Math.round(seconds) * 1000).toISOString().slice(0, 19);

/** @param {Plan} plan @param {number} place @returns {Moment} */
export function toMoment({ clock, places }, place) {
  if (!clock) return Number(place.toPrecision(12));
  const instant = interpolate(place, places, clock.instants);
  return formatWall(instant + getOffset(clock, instant));
}

/** @param {Plan} plan @param {Moment} moment */
export function toPlace({ clock, places }, moment) {
  if (!clock || typeof moment === "number") return Number(moment);
  return interpolate(toInstant(clock, Date.parse(`${moment}Z`) / 1000), clock.instants, places);
}

/** A round length in places, of at least `least`. @param {Plan} plan @param {number} least */
export function chooseStep({ clock }, least) {
  if (clock) {
    const steps = clock.steps.filter((step) => step >= (clock.unitSeconds > 1 ? 60 : 1) && step <= 3600);
    return (steps.find((step) => step >= least * clock.unitSeconds) ?? 3600) / clock.unitSeconds;
  }
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 5].find((factor) => factor * power >= least) ?? 10);
}

/** The nearest place whose time is a multiple of `step`. @param {Plan} plan @param {number} place @param {number} step */
export function roundPlace(plan, place, step) {
  const moment = toMoment(plan, place);
  if (!plan.clock || typeof moment === "number") return Math.round(place / step) * step;
  const seconds = step * plan.clock.unitSeconds;
  return toPlace(plan, formatWall(Math.round(Date.parse(`${moment}Z`) / 1000 / seconds) * seconds));
}

/** @param {Moment} moment */
export const formatMoment = (moment) =>
  typeof moment === "number" ? String(moment) : WALL.format(new Date(`${moment}Z`)).replaceAll(",", "");

/** @param {Moment} moment @param {number} days Or, with no clock, units. @returns {Moment} */
export const addDays = (moment, days) =>
  typeof moment === "number" ? moment + days : formatWall(Date.parse(`${moment}Z`) / 1000 + days * 86400);

export const getNow = () => formatWall(Math.floor(Date.now() / 60000 - new Date().getTimezoneOffset()) * 60);

/** @param {HTMLInputElement} input @param {Moment | null} moment @param {boolean} hasClock */
export function putMoment(input, moment, hasClock) {
  input.type = hasClock ? "datetime-local" : "number";
  input.step = hasClock ? "60" : "any";
  input.value = typeof moment === "string" ? moment.slice(0, 16) : String(moment ?? "");
  // The field shows minutes. A time that is left as it is keeps its seconds.
  Object.assign(input.dataset, { shown: input.value, exact: moment ?? "" });
}

/** @param {HTMLInputElement} input @returns {Moment | null} */
export function takeMoment({ type, value, dataset }) {
  if (!value) return null;
  return type === "number" ? Number(value) : value === dataset.shown ? (dataset.exact ?? value) : value;
}
