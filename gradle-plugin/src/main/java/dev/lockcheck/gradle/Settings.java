package dev.lockcheck.gradle;

import dev.lockcheck.core.CheckOptions;
import java.io.File;
import java.util.List;
import org.gradle.api.InvalidUserDataException;
import org.gradle.api.Project;

/** A project's {@code lockcheck} block, overridden by any {@code -Plockcheck.NAME}. */
final class Settings {
    private final Project project;
    private final LockcheckExtension block;

    Settings(Project project) {
        this.project = project;
        this.block = project.getExtensions().getByType(LockcheckExtension.class);
    }

    static boolean existIn(Project project) {
        return project.getExtensions().findByType(LockcheckExtension.class) != null;
    }

    CheckOptions checkOptions() {
        CheckOptions options = new CheckOptions();
        options.strict = flag("strict", block.getStrict());
        options.denyWarnings = flag("denyWarnings", block.getDenyWarnings());
        options.all = flag("all", block.getAll());
        options.ignoreFailures = flag("ignoreFailures", block.getIgnoreFailures());
        options.since = text("since", block.getSince());
        return options;
    }

    boolean skip() {
        return flag("skip", block.getSkip());
    }

    boolean daemon() {
        return flag("daemon", block.getDaemon());
    }

    List<String> sourceSets() {
        return block.getSourceSets();
    }

    File executable() {
        return file("executable", block.getExecutable());
    }

    File root() {
        return file("root", block.getRoot());
    }

    File sarifFile() {
        Object chosen = block.getSarifFile();
        return chosen != null
                ? project.file(chosen)
                : new File(SourceSets.buildFolder(project), "reports/lockcheck/lockcheck.sarif");
    }

    boolean flag(String name, boolean otherwise) {
        String value = text(name, String.valueOf(otherwise));
        if (value.isEmpty() || value.equalsIgnoreCase("true")) {
            return true;
        }
        if (value.equalsIgnoreCase("false")) {
            return false;
        }
        throw new InvalidUserDataException("lockcheck." + name + " must be true or false, not \"" + value + "\"");
    }

    /** A property is the same text in every project, so its path starts from the root project. */
    private File file(String name, Object otherwise) {
        String path = text(name, "");
        if (!path.isEmpty()) {
            return project.getRootProject().file(path);
        }
        return otherwise == null ? null : project.file(otherwise);
    }

    private String text(String name, String otherwise) {
        Object value = project.findProperty("lockcheck." + name);
        return value == null ? otherwise : value.toString();
    }
}
