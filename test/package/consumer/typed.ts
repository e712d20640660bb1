import { bind, Collectors, IntStream, LongStream, type Statistics, Stream } from "madhava";
import { Files } from "madhava/node";

export const sum: bigint = LongStream.range(0, 9).sum();
export const later: Promise<Statistics> = IntStream.range(0, 9)
  .mapToDouble(bind({ h: 0.5 }, (i: number, { h }) => i * h))
  .async()
  .statistics();
export const lines: Stream<string> = Files.lines("package.json");
export const groups: Map<number, string[]> = Stream.of("a").collect(
  Collectors.groupingBy((text) => text.length),
);

// @ts-expect-error: the sum of ints is a number
export const wrong: bigint = IntStream.of(1).sum();
