// The plan as chart_data.py sends it. Jobs are numbered by machine and then time, and orders by urgency.
// A place is a position on the time axis: the plan's own time, except that closed hours are folded narrow.

/**
 * @typedef {object} Plan
 * @property {string[]} machines
 * @property {number[]} bounds The first job of each machine, and then the number of jobs.
 * @property {string[]} labels What each job's bar says.
 * @property {number[]} state Each job's index in `stateNames`.
 * @property {string[]} stateNames Early, on time, late, and with no date.
 * @property {number[]} left Where each job starts.
 * @property {number[]} right Where each job ends.
 * @property {number[]} opens Where each machine becomes available.
 * @property {number[]} places The axis's ends, with the edges of the folded bands between them.
 * @property {number[][]} closed The places at which each calendar closes and opens in turn. The first is the shop's.
 * @property {number[]} calendarOf Each machine's index in `closed`.
 * @property {Clock | null} clock
 * @property {Column[]} columns The table of jobs.
 * @property {number[]} [setupLeft]
 * @property {number[]} [setupRight]
 * @property {number[]} [ready] Where each job's wait ends.
 * @property {number[]} [fixed] 1 for a job with a fixed machine or start.
 * @property {[number, number, number][]} [stops] A machine that is down, and from which place to which.
 * @property {string[]} [loads] Each machine's load.
 * @property {(number | null)[]} [due] Jobs' own due dates.
 * @property {number[]} [beyond] -1 or 1 where a due date lies outside the chart.
 * @property {{place: number, beyond: number, text: string}} [dueLine] The due date that all jobs share.
 * @property {(number | null)[]} [dueFrom] Where each job's window opens.
 * @property {(number | null)[]} [aim] Where each job's safety margin begins.
 * @property {PromiseMark[]} [promises] The earliest first.
 * @property {Orders} [orders]
 */

/**
 * @typedef {object} PromiseMark
 * @property {string} order
 * @property {number} job The step that ends the order.
 * @property {number} place
 * @property {number} beyond -1 or 1 where the date lies outside the chart, and `place` is its edge.
 * @property {boolean} kept
 * @property {string} text A sentence with the date, the verdict and the order's end.
 */

/**
 * @typedef {object} Orders
 * @property {number[]} of Each job's order.
 * @property {number[]} state Each order's index in `stateNames`.
 * @property {[number, number][]} arcs Pairs of a job and one that comes after it.
 * @property {string[]} initials Each machine's, for bars too narrow for its name.
 * @property {Column[]} columns The table of orders. The first column has their names.
 */

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} title
 * @property {string[]} cells
 * @property {(number | null)[] | null} values The numbers behind the cells; null for a column of text.
 */

/**
 * @typedef {object} Clock
 * @property {number[]} instants The seconds since 1970 of each of the plan's `places`.
 * @property {[number, number][]} offsets From which instant on the shop is how many seconds ahead of UTC.
 * @property {boolean} pauses
 * @property {number} unitSeconds
 * @property {number[]} steps The seconds that ticks may be apart.
 * @property {string[]} weekdays
 * @property {string[]} months
 */

/**
 * @typedef {object} Row A line of the chart.
 * @property {string} name
 * @property {string} note What stands at its right end.
 * @property {number[]} jobs In time order, none overlapping.
 * @property {number | null} machine Null in the view by order.
 */

/** @typedef {{place: number, lines: string[], isDay?: boolean}} Tick */

export {};
