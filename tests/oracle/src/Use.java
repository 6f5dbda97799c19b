import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * One resolved use of a member, and one line of the exchange format, whose tab-separated columns are
 * {@code path line column kind target_path target_line target_column}.
 */
record Use(Position at, Kind kind, Position target) {
    enum Kind {
        FIELD, CALL, NEW;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static List<Use> read(Path file) throws IOException {
        List<Use> uses = new ArrayList<>();
        for (String line : Files.readAllLines(file)) {
            try {
                uses.add(parse(line));
            } catch (IllegalArgumentException e) {
                throw new IOException(file + ":" + (uses.size() + 1) + ": " + e.getMessage(), e);
            }
        }
        return uses;
    }

    static void write(Path file, List<Use> uses) throws IOException {
        Files.write(file, uses.stream().map(Use::format).toList());
    }

    private static Use parse(String line) {
        String[] columns = line.split("\t");
        if (columns.length != 7) {
            throw new IllegalArgumentException("expected 7 columns, found " + columns.length);
        }
        Kind kind = Kind.valueOf(columns[3].toUpperCase(Locale.ROOT));
        return new Use(position(columns, 0), kind, position(columns, 4));
    }

    private static Position position(String[] columns, int first) {
        return new Position(
                columns[first], Integer.parseInt(columns[first + 1]), Integer.parseInt(columns[first + 2]));
    }

    private String format() {
        return at.path() + "\t" + at.line() + "\t" + at.column() + "\t" + kind + "\t"
                + target.path() + "\t" + target.line() + "\t" + target.column();
    }
}
