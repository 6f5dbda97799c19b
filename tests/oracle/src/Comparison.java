import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Sets lockcheck's resolutions against javac's, use by use. */
final class Comparison {
    private static final String LEGEND = """
            Uses are those written in the sources whose target, by javac, is written there too.
            That leaves out implicit constructors, values(), array length, implicit record accessors,
            anonymous class creation and C::new, and uses that run no code: in annotations, imports
            and case labels.
            """;

    private enum Outcome { SAME, DIFFERENT, UNRESOLVED }

    /** One of javac's uses, with all that lockcheck said of its position. */
    private record Row(Use expected, List<Use> answers) {
        Outcome outcome() {
            if (answers.isEmpty()) {
                return Outcome.UNRESOLVED;
            }
            return answers.stream().allMatch(expected::equals) ? Outcome.SAME : Outcome.DIFFERENT;
        }
    }

    private final Path root;
    private final List<Row> rows = new ArrayList<>();
    private final List<Use> extras;
    private final Map<String, List<String>> sourceLines = new HashMap<>();

    Comparison(Path root, List<Use> javac, List<Use> lockcheck) {
        this.root = root;
        Map<Position, List<Use>> answers = lockcheck.stream()
                .collect(Collectors.groupingBy(Use::at, HashMap::new, Collectors.toList()));
        for (Use use : javac) {
            rows.add(new Row(use, answers.getOrDefault(use.at(), List.of())));
            answers.remove(use.at());
        }
        extras = answers.values().stream().flatMap(List::stream).sorted(Comparator.comparing(Use::at)).toList();
    }

    boolean agreesOnAtLeast(int percent) {
        return count(rows, Outcome.SAME) * 100 >= (long) rows.size() * percent;
    }

    void printTable(PrintStream out) {
        out.printf("%-6s %9s %9s %10s %11s %11s%n", "kind", "uses", "same", "different", "unresolved", "share same");
        for (Use.Kind kind : Use.Kind.values()) {
            printRow(out, kind.toString(), row -> row.expected().kind() == kind);
        }
        printRow(out, "total", row -> true);
        out.printf("%nResolved by lockcheck where javac has no such target: %d%n%n%s", extras.size(), LEGEND);
    }

    private void printRow(PrintStream out, String label, Predicate<Row> filter) {
        List<Row> chosen = rows.stream().filter(filter).toList();
        long same = count(chosen, Outcome.SAME);
        // Rounded down, so that a share just short of the bar never reads as meeting it.
        String share = chosen.isEmpty() ? "-" : String.format(Locale.ROOT, "%.2f%%", same * 10_000 / chosen.size() / 100.0);
        out.printf("%-6s %9d %9d %10d %11d %11s%n", label, chosen.size(), same,
                count(chosen, Outcome.DIFFERENT), count(chosen, Outcome.UNRESOLVED), share);
    }

    private static long count(List<Row> rows, Outcome outcome) {
        return rows.stream().filter(row -> row.outcome() == outcome).count();
    }

    void printMisses(PrintStream out) throws IOException {
        for (Row row : rows) {
            if (row.outcome() != Outcome.SAME) {
                printUse(out, row.outcome().name().toLowerCase(Locale.ROOT), row.expected());
                printTarget(out, "javac", row.expected());
                for (Use answer : row.answers()) {
                    printTarget(out, "lockcheck", answer);
                }
            }
        }
        for (Use extra : extras) {
            printUse(out, "extra", extra);
            printTarget(out, "lockcheck", extra);
        }
        out.println();
    }

    private void printUse(PrintStream out, String label, Use use) throws IOException {
        out.printf("%s %s %s  %s%n", label, use.kind(), use.at(), excerpt(use.at()));
    }

    private void printTarget(PrintStream out, String who, Use use) throws IOException {
        out.printf("    %-9s %s  %s%n", who, use.target(), excerpt(use.target()));
    }

    /** The source line, with {@code >>} before the token. */
    private String excerpt(Position at) throws IOException {
        if (!sourceLines.containsKey(at.path())) {
            Path file = root.resolve(at.path());
            String text = Files.isRegularFile(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
            sourceLines.put(at.path(), text.lines().toList());
        }
        List<String> lines = sourceLines.get(at.path());
        String line = at.line() >= 1 && at.line() <= lines.size() ? lines.get(at.line() - 1) : "";
        if (at.column() < 1 || at.column() > line.codePointCount(0, line.length())) {
            return "(no such place)";
        }
        int token = line.offsetByCodePoints(0, at.column() - 1);
        return (line.substring(0, token) + ">>" + line.substring(token)).strip();
    }
}
