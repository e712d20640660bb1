export { collectingAndThen, filtering, flatMapping, mapping, teeing } from "./adapters.js";
export {
  joining,
  toCollection,
  toList,
  toSet,
  toUnmodifiableList,
  toUnmodifiableSet,
} from "./collections.js";
export { groupingBy, groupingByConcurrent, partitioningBy } from "./grouping.js";
export { toConcurrentMap, toMap, toUnmodifiableMap } from "./maps.js";
export {
  averagingDouble,
  averagingInt,
  averagingLong,
  summarizingDouble,
  summarizingInt,
  summarizingLong,
  summingDouble,
  summingInt,
  summingLong,
} from "./numeric.js";
export { counting, maxBy, minBy, reducing } from "./reductions.js";
