package dev.lockcheck.core;

import java.util.ArrayList;
import java.util.List;

/** The settings of a check that both plugins offer. */
public final class CheckOptions {
    public boolean strict;
    public boolean denyWarnings;
    public boolean all;
    public boolean ignoreFailures;
    /** A git revision. Empty means none, as when it comes from a CI variable that is not set. */
    public String since;

    /** Whether the result depends on git's state as well as on files. */
    public boolean readsGit() {
        return since != null && !since.isEmpty();
    }

    public List<String> flags() {
        List<String> flags = new ArrayList<>();
        if (strict) {
            flags.add("--strict");
        }
        if (denyWarnings) {
            flags.add("--deny-warnings");
        }
        if (all) {
            flags.add("--all");
        }
        if (readsGit()) {
            flags.add("--since=" + since);
        }
        return flags;
    }
}
