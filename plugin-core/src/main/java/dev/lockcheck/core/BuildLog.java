package dev.lockcheck.core;

import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Passes what the binary prints to a build tool's log, at the right level. */
public final class BuildLog {
    /** A line that is not indented begins a new entry. */
    private static final Pattern NEXT_ENTRY = Pattern.compile("\n(?!  )");
    private static final Pattern LEVEL = Pattern.compile(":\\d+:\\d+: (error|warning)\\[");

    final Consumer<String> debug;
    final Consumer<String> info;
    final Consumer<String> warning;
    private final Consumer<String> error;

    public BuildLog(Consumer<String> debug, Consumer<String> info, Consumer<String> warning, Consumer<String> error) {
        this.debug = debug;
        this.info = info;
        this.warning = warning;
        this.error = error;
    }

    /** A finding and its notes are one entry, so that a parallel build does not part them. */
    void print(String output) {
        NEXT_ENTRY.splitAsStream(output).filter(entry -> !entry.isEmpty()).forEach(entry -> {
            Matcher level = LEVEL.matcher(entry);
            (!level.find() ? info : level.group(1).equals("error") ? error : warning).accept(entry);
        });
    }
}
