// What the pickers call each kind of table and each field.

/** @type {Record<string, string>} */
export const KINDS = {
  jobs: "Orders or jobs",
  routing: "Steps of each product",
  machines: "Machines",
  setups: "Changeovers",
  calendar: "Shifts",
  downtime: "Downtime",
};

/** Those that their own name would not explain. @type {Record<string, string>} */
const TITLES = {
  name: "Job name",
  "machines.name": "Machine name",
  order: "Order number",
  step: "Step number",
  operation: "Operation name",
  due: "Due date",
  due_from: "Not due before",
  release: "Earliest start",
  latest_end: "Hard deadline",
  early_cost: "Cost of being early",
  late_cost: "Cost of being late",
  late_fee: "Flat late fee",
  margin: "Safety margin",
  family: "Setup family",
  "machines.family": "Current setup",
  machine: "Machine",
  other_machine: "Alternative machine",
  piece_time: "Time per piece",
  base_quantity: "Pieces per time",
  rate: "Pieces per hour",
  after: "Comes after",
  before: "Comes before",
  wait: "Wait afterwards",
  no_pause: "Must not pause",
  done: "Done (yes or no)",
  remaining: "Time left",
  from: "From family",
  to: "To family",
  hours: "Working hours",
  count: "Number of machines",
  group: "Work centre",
};

/** @param {string} field Such as "due" or "machines.hours". */
export function formatField(field) {
  const name = field.replace(/^[a-z]+\./, "");
  const known = [field, name].find((each) => Object.hasOwn(TITLES, each));
  return known ? TITLES[known] : name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}
