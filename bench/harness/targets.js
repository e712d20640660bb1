/**
 * @typedef {object} Target
 * @property {string} text
 * @property {string[]} needs The contenders whose figures `value` takes, in order.
 * @property {(...figures: number[]) => number} value
 * @property {(value: number) => boolean} isMet
 * @property {string} unit
 */

const list = (rivals) => (rivals.length === 1 ? rivals[0] : `the fastest of ${rivals.join(" / ")}`);

const labelled = (subject, text) => (subject === "madhava" ? text : `${subject}: ${text}`);

export const fasterThan = (rivals, factor = 1, subject = "madhava") => ({
  text: labelled(subject, `${factor === 1 ? "" : `${factor}× `}as fast as ${list(rivals)}`),
  needs: [subject, ...rivals],
  value: (own, ...others) => Math.min(...others) / own,
  isMet: (value) => value >= factor,
  unit: "×",
});

export const within = (rivals, factor, subject = "madhava") => ({
  text: labelled(subject, `at most ${factor}× the time of ${list(rivals)}`),
  needs: [subject, ...rivals],
  value: (own, ...others) => own / Math.min(...others),
  isMet: (value) => value <= factor,
  unit: "×",
});

export const under = (limit, unit, subject = "madhava") => ({
  text: labelled(subject, `under ${limit} ${unit}`),
  needs: [subject],
  value: (own) => own,
  isMet: (value) => value < limit,
  unit: ` ${unit}`,
});
