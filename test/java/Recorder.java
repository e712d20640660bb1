import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.Pattern;
import java.util.stream.*;

/**
 * Records what Java does. scripts/check-java-fixtures.js turns the cases into a subclass, whose
 * main method calls {@link #record} for each. vocabulary.js has the JavaScript twins of the helpers.
 */
class Recorder {
  private static final Class<?>[] SURVEYED = {
    Stream.class, IntStream.class, LongStream.class, DoubleStream.class,
    Stream.Builder.class, IntStream.Builder.class, LongStream.Builder.class, DoubleStream.Builder.class,
    Collector.class, Collectors.class, StringJoiner.class, Comparator.class, Random.class,
    Optional.class, OptionalInt.class, OptionalLong.class, OptionalDouble.class,
    IntSummaryStatistics.class, LongSummaryStatistics.class, DoubleSummaryStatistics.class,
  };
  private static final long LARGEST_SAFE_INTEGER = (1L << 53) - 1;

  private static final List<String> calls = new ArrayList<>();
  private static final List<String> rows = new ArrayList<>();

  static void record(String source, Callable<Object> body) {
    calls.clear();
    String outcome;
    try {
      outcome = json(body.call());
    } catch (Exception error) {
      outcome = "{\"throws\":" + json(error.getClass().getSimpleName()) + message(error) + "}";
    }
    String trace = calls.isEmpty() ? "" : "," + json(String.join(" ", calls));
    rows.add("[" + json(source) + "," + outcome + trace + "]");
  }

  /** Only these errors have the same message in both languages. */
  private static String message(Exception error) {
    boolean isShared = error instanceof IllegalStateException || error instanceof NoSuchElementException;
    return isShared && error.getMessage() != null ? ",\"message\":" + json(error.getMessage()) : "";
  }

  static void save(String directory, String name) throws Exception {
    Files.writeString(Path.of(directory, "java-" + name + ".json"), "[\n" + String.join(",\n", rows) + "\n]\n");
    rows.clear();
  }

  /** For each class: its name, its static methods and its instance methods, once for each overload. */
  static void recordMethods() {
    for (Class<?> type : SURVEYED) {
      String name = type.getCanonicalName().substring(type.getPackageName().length() + 1);
      rows.add(json(List.of(name, methodNames(type, true), methodNames(type, false))));
    }
  }

  private static String methodNames(Class<?> type, boolean isStatic) {
    return Arrays.stream(type.getMethods())
        .filter(method -> method.getDeclaringClass() != Object.class && !method.isBridge())
        .filter(method -> Modifier.isStatic(method.getModifiers()) == isStatic)
        .map(Method::getName)
        .sorted()
        .collect(Collectors.joining(" "));
  }

  private static String json(Object value) {
    if (value instanceof String || value instanceof Character) return quote(value.toString());
    if (value instanceof Long n && (n > LARGEST_SAFE_INTEGER || n < -LARGEST_SAFE_INTEGER)) return quote(n + "n");
    if (value instanceof Double x && !Double.isFinite(x)) return quote(x.toString());
    if (value == null || value instanceof Number || value instanceof Boolean) return String.valueOf(value);
    if (value instanceof int[] array) return json(Arrays.stream(array).boxed().toList());
    if (value instanceof long[] array) return json(Arrays.stream(array).boxed().toList());
    if (value instanceof double[] array) return json(Arrays.stream(array).boxed().toList());
    if (value instanceof Object[] array) return json(Arrays.asList(array));
    if (value instanceof List<?> list) return list.stream().map(Recorder::json).collect(Collectors.joining(",", "[", "]"));
    if (value instanceof Map.Entry<?, ?> entry) return json(list(entry.getKey(), entry.getValue()));
    if (value instanceof Set<?> set) return unordered("set", set);
    if (value instanceof Map<?, ?> map) return unordered("map", map.entrySet());
    if (value instanceof Optional<?> o) return tagged("Optional", o.stream().toArray());
    if (value instanceof OptionalInt o) return tagged("OptionalInt", o.stream().toArray());
    if (value instanceof OptionalLong o) return tagged("OptionalLong", o.stream().toArray());
    if (value instanceof OptionalDouble o) return tagged("OptionalDouble", o.stream().toArray());
    if (value instanceof IntSummaryStatistics s)
      return tagged("IntSummaryStatistics", list(s.getCount(), s.getSum(), s.getMin(), s.getMax(), s.getAverage()));
    if (value instanceof LongSummaryStatistics s)
      return tagged("LongSummaryStatistics", list(s.getCount(), s.getSum(), s.getMin(), s.getMax(), s.getAverage()));
    if (value instanceof DoubleSummaryStatistics s)
      return tagged("DoubleSummaryStatistics", list(s.getCount(), s.getSum(), s.getMin(), s.getMax(), s.getAverage()));
    throw new AssertionError("cannot record a " + value.getClass());
  }

  private static String tagged(String tag, Object value) {
    return "{" + quote(tag) + ":" + json(value) + "}";
  }

  /** Sorted, because the order of some of Java's sets changes from run to run. */
  private static String unordered(String tag, Set<?> members) {
    return members.stream().map(Recorder::json).sorted().collect(Collectors.joining(",", "{" + quote(tag) + ":[", "]}"));
  }

  private static String quote(String text) {
    return text.chars()
        .mapToObj(c -> c == '"' || c == '\\' ? "\\" + (char) c : c < 32 || c > 126 ? String.format("\\u%04x", c) : "" + (char) c)
        .collect(Collectors.joining("", "\"", "\""));
  }

  // The vocabulary of the cases.

  static void note(String label) {
    calls.add(label);
  }

  static <T> T log(String label, T value) {
    note(label + (value instanceof Double x && x == Math.rint(x) ? (Object) x.longValue() : value));
    return value;
  }

  static IllegalStateException stateError(String message) {
    return new IllegalStateException(message);
  }

  static void fail(String label) {
    note(label);
    throw new IllegalStateException(label);
  }

  /** "done", or the message of what the body throws. */
  static Object attempt(Runnable body) {
    try {
      body.run();
      return "done";
    } catch (RuntimeException error) {
      return error.getMessage();
    }
  }

  static List<Object> list(Object... values) {
    return new ArrayList<>(Arrays.asList(values));
  }

  static List<Object> take(Iterator<?> iterator, int count) {
    List<Object> taken = list();
    while (taken.size() < count && iterator.hasNext()) taken.add(iterator.next());
    return taken;
  }

  /** Collects two streams apart, and joins them with the collector's combiner. */
  static <T, A, R> R inHalves(Stream<T> left, Stream<T> right, Collector<? super T, A, R> collector) {
    A first = collector.supplier().get();
    A second = collector.supplier().get();
    left.forEach(element -> collector.accumulator().accept(first, element));
    right.forEach(element -> collector.accumulator().accept(second, element));
    return collector.finisher().apply(collector.combiner().apply(first, second));
  }

  static Stream<String> words() {
    return Stream.of("pear", "fig", "plum", "Apple", "fig", "kiwi", "peach", "yam");
  }

  static Stream<String> noWords() {
    return Stream.empty();
  }

  static Stream<String> split(String text, String pattern) {
    return Pattern.compile(pattern).splitAsStream(text);
  }

  static Stream<String> lines(String text) {
    return text.lines();
  }

  static IntStream chars(String text) {
    return text.chars();
  }

  static IntStream codePoints(String text) {
    return text.codePoints();
  }

  static <K, V> ConcurrentSkipListMap<K, V> newMap() {
    return new ConcurrentSkipListMap<>();
  }

  static Comparator<String> caseInsensitive() {
    return String.CASE_INSENSITIVE_ORDER;
  }

  static Comparator<String> byLength() {
    return Comparator.comparing(String::length);
  }

  static int len(String text) {
    return text.length();
  }

  static int toInt(double value) {
    return (int) value;
  }

  static long toLong(double value) {
    return (long) value;
  }

  static double toDouble(double value) {
    return value;
  }

  static long bits(double value) {
    return Double.doubleToRawLongBits(value);
  }
}
