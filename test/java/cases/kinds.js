/** The cases in a text, one a line. */
export const cases = (text) =>
  text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "");

const KINDS = { Int: "", Long: "n", Double: ".0" };

/** The cases once for each of `kinds`: `Kind` stands for its name, and `#7` for an element of that kind. */
export const forKinds = (text, kinds = Object.keys(KINDS)) =>
  kinds.flatMap((kind) => cases(text.replaceAll("Kind", kind).replace(/#(\d+)/g, `$1${KINDS[kind]}`)));
