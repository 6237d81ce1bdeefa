// What the server sends. state_view.py, reading_view.py and plan_view.py make these values.
/** @import { Plan } from "../../report/scripts/types.js" */

/** @typedef {string | number} Moment A date and time on the shop's wall clock, or a number where there is no clock. */
/** @typedef {{kind: "fix" | "due" | "down" | "status" | "rush" | "promise"} & Record<string, unknown>} Edit As in edits.py. */

/** @typedef {{option: string, value?: string | null, key?: string | null, placeholder?: string, flag?: string}} Remedy */
/** @typedef {{code: string, parts: (string | Remedy)[], place: {column: string | null} | null, facts: Facts}} Notice As in model/notices.py. */
/** @typedef {{topic?: string, headers?: string[], looks_like?: string}} Facts Those that the page uses. */
/** @typedef {string | (Pick<Notice, "parts"> & Partial<Notice>)} Message Its words are only ever shown, and never searched. */

/**
 * @typedef {object} State `reading`, `plan` and `overview` stay the same objects until they change.
 * @property {{reading: number, plan: number, overview: number}} stamps
 * @property {number} version Counts the changes to the work.
 * @property {string[]} files
 * @property {Options} options
 * @property {Overview} overview
 * @property {boolean} canGoOn Whether there is a plan that a next export could go on from.
 * @property {Moment | null} reached The start of that plan.
 * @property {{change: string, orders: string[], lines: string[]} | null} question A change that would break promises.
 * @property {string[]} offered Files that the server was started with, and that differ from the work's own.
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {{purpose: string, label: string, elapsed: number, compiling: boolean} | null} search
 * @property {number} searches How many have been started.
 * @property {Notice | null} failure Why the last search came to nothing.
 * @property {Quote | null} quote
 * @property {{name: string, title: string, about: string}[]} examples
 * @property {number} mostBytes
 * @property {Reading} reading
 * @property {PlanView | null} plan
 */

/**
 * @typedef {Record<string, unknown> & {
 *   columns: Record<string, string>, sheets: Record<string, string>, leave_out: string[], start: string
 * }} Options As in app/work/options.py.
 */

/**
 * @typedef {object} Overview As in app/work/overview.py.
 * @property {{text: string, edit: Edit, since?: string, is_forced?: boolean}[]} changes
 * @property {ReviewItem[]} review
 * @property {string[]} assumed The jobs that are running on nobody's word.
 */

/** @typedef {{kind: string, subject: string, text: string, choices?: {label: string, command: {do: string}}[]}} ReviewItem */

/**
 * @typedef {object} Reading
 * @property {Table[]} tables
 * @property {Notice[]} notes
 * @property {Notice[]} warnings
 * @property {BadCell[]} bad_cells
 * @property {Notice | null} error
 * @property {{size: string, machines: {name: string, hours: string | null}[], start: string | null} | null} shop
 */

/**
 * @typedef {object} Table
 * @property {string} file
 * @property {string | null} sheet
 * @property {string | null} kind
 * @property {string} evidence
 * @property {number | null} row_count
 * @property {TableColumn[]} columns
 * @property {number} hidden_columns
 * @property {{number: number, cells: string[]}[]} rows The first, and those with a bad cell.
 * @property {{row: number, reason: string, label: string}[]} skipped
 * @property {string[]} choices
 */

/** @typedef {{position: number, header: string, fields: string[], evidence: string, doubtful: boolean}} TableColumn */
/** @typedef {{file: string, sheet: string | null, row: number | null, position: number, reason: Notice | null}} BadCell */

/**
 * @typedef {object} PlanView
 * @property {string} headline
 * @property {Message[]} warnings
 * @property {Message[]} reasons Why there is no plan.
 * @property {string[]} formats
 * @property {ScheduleView | null} schedule
 */

/**
 * @typedef {object} ScheduleView
 * @property {Plan} chart
 * @property {Jobs} jobs
 * @property {string[]} machines
 * @property {Moment} start
 * @property {string | null} unit
 * @property {Record<string, string>} key
 * @property {string} lateness
 * @property {{job: number, name: string, by: string, why: string}[]} late
 * @property {{job: number, order: string, date: Moment, kept: boolean, text: string}[]} promises The missed ones first.
 * @property {number[]} assumed The jobs that are only assumed to be running.
 * @property {[string, string]} certainty
 * @property {boolean} proven
 * @property {Message[]} notes
 * @property {Changes | null} changes
 */

/**
 * @typedef {object} Jobs An entry for each job of the chart.
 * @property {string[]} name
 * @property {string[]} order
 * @property {Moment[]} start
 * @property {(Moment | null)[]} due
 * @property {(number | null)[]} left The time that is left of it, if it is running.
 * @property {number[][] | null} able The machines that can do it; null where all can do all.
 */

/**
 * @typedef {object} Changes
 * @property {string} counts
 * @property {string[]} cost
 * @property {string | null} overall What all changes come to, where that is more than the last.
 * @property {[string, string][]} lists
 * @property {string[]} titles
 * @property {string[][]} moves
 * @property {number} unlisted How many more there are.
 * @property {number[]} fresh The new jobs.
 * @property {[number, number, number, number][]} shadows A moved job, and its former machine, left and right.
 */

/**
 * @typedef {object} Quote
 * @property {string} order
 * @property {string} headline
 * @property {string[]} lines
 * @property {Moment | null} date
 * @property {{date: Moment, text: string, harm: string}[]} earlier
 */

/** @typedef {{durations: Record<string, number>, after?: number[], family?: string, wait?: number, no_pause?: boolean, extra?: Record<string, string>}} Step */

export {};
