function spell(value) {
  if (ArrayBuffer.isView(value) || Array.isArray(value)) return Array.from(value, spell).join();
  return Object.is(value, -0) ? "-0" : `${value}${typeof value === "bigint" ? "n" : ""}`;
}

/** What `work` returns or throws, as text that tells -0 from 0. */
export function outcomeOf(work) {
  try {
    return spell(work());
  } catch (error) {
    return `throws ${error.name}: ${error.message}`;
  }
}
