// The JavaScript twins of the helpers in Recorder.java.
import { Comparator, IllegalStateError, IntStream, Stream } from "madhava";

/** The helpers that the cases call. They note what happens in `calls`. */
export function createVocabulary(calls) {
  const note = (label) => void calls.push(label);
  return {
    note,
    log(label, value) {
      note(`${label}${value}`);
      return value;
    },
    stateError: (message) => new IllegalStateError(message),
    fail(label) {
      note(label);
      throw new IllegalStateError(label);
    },
    attempt(body) {
      try {
        body();
        return "done";
      } catch (error) {
        return error.message;
      }
    },
    list: (...values) => values,
    take(iterator, count) {
      const taken = [];
      while (taken.length < count) {
        const step = iterator.next();
        if (step.done) break;
        taken.push(step.value);
      }
      return taken;
    },
    inHalves(left, right, collector) {
      const [first, second] = [collector.supplier()(), collector.supplier()()];
      for (const element of left) collector.accumulator()(first, element);
      for (const element of right) collector.accumulator()(second, element);
      return collector.finisher()(collector.combiner()(first, second));
    },
    words: () => Stream.of("pear", "fig", "plum", "Apple", "fig", "kiwi", "peach", "yam"),
    noWords: () => Stream.empty(),
    split: (text, pattern) => Stream.split(text, new RegExp(pattern)),
    lines: (text) => Stream.lines(text),
    chars: (text) => IntStream.chars(text),
    codePoints: (text) => IntStream.codePoints(text),
    newMap: () => new Map(),
    caseInsensitive: Comparator.caseInsensitive,
    byLength: () => Comparator.comparing((text) => text.length),
    len: (text) => text.length,
    toInt: (value) => Math.trunc(Number(value)),
    toLong: (value) => BigInt(Math.trunc(Number(value))),
    toDouble: Number,
    bits: (value) => new BigInt64Array(Float64Array.of(value).buffer)[0],
  };
}
