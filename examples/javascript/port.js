// A port as a command: a line of JSON in, and a line of JSON out.
"use strict";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;

function squaredError(x) {
  const centre = mean(x);
  return sum(x.map((value) => (value - centre) ** 2)) / (x.length - 1) / x.length;
}

const cases = {
  gini(x) {
    const n = x.length;
    const sorted = [...x].sort((a, b) => a - b);
    const y = sorted.map((value) => value / sorted[n - 1]);
    return sum(y.map((value, i) => (2 * i + 1 - n) * value)) / ((n - 1) * sum(y));
  },
  welch([x, y]) {
    const [a, b] = [squaredError(x), squaredError(y)];
    const df = (a + b) ** 2 / (a ** 2 / (x.length - 1) + b ** 2 / (y.length - 1));
    return { t: (mean(x) - mean(y)) / Math.sqrt(a + b), df };
  },
  // A data frame comes as an object of columns, and an option as it is spelled here.
  byGroup([plants, summary]) {
    const summarise = { average: mean, largest: (values) => Math.max(...values) }[summary];
    const weightsOf = (group) => plants.weight.filter((_, i) => plants.group[i] === group);
    return Object.fromEntries(plants.group.map((group) => [group, summarise(weightsOf(group))]));
  },
};

require("readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(cases[process.argv[2]](JSON.parse(line)))));
