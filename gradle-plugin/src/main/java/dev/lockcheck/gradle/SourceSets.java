package dev.lockcheck.gradle;

import static java.util.stream.Collectors.toList;

import java.io.File;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.file.ConfigurableFileTree;
import org.gradle.api.file.DirectoryTree;
import org.gradle.api.file.FileTree;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;
import org.gradle.api.tasks.compile.JavaCompile;

/** Reads a project's source sets. */
final class SourceSets {
    /** {@code test}, {@code testFixtures} and {@code integrationTest}, but not {@code latest}. */
    private static final Pattern TEST_NAME = Pattern.compile("(^test|[-_]test|Test)s?(?![a-z])");

    private SourceSets() {}

    static Collection<SourceSet> all(Project project) {
        // A property, because it is a convention in old Gradles and an extension in new ones. One that a
        // parent has is inherited, hence the test for the plugin.
        return project.getPluginManager().hasPlugin("java-base")
                ? (SourceSetContainer) project.property("sourceSets")
                : Collections.emptyList();
    }

    /** @param names the user's choice, or null */
    static List<SourceSet> chosen(Project project, List<String> names) {
        return all(project).stream()
                .filter(set -> names == null ? !TEST_NAME.matcher(set.getName()).find() : names.contains(set.getName()))
                .collect(toList());
    }

    /**
     * Each folder with the files that it compiles. Build output is left out, as the hook leaves it out. The
     * trees are new ones, since the source set's own would make the check wait for code generators.
     */
    static Map<File, FileTree> trees(Project project, SourceSet set) {
        Path output = buildFolder(project).toPath();
        Map<File, FileTree> trees = new LinkedHashMap<>();
        for (DirectoryTree tree : set.getAllJava().getSrcDirTrees()) {
            Path folder = tree.getDir().toPath();
            if (folder.startsWith(output)) {
                continue;
            }
            ConfigurableFileTree files = project.fileTree(tree.getDir());
            if (output.startsWith(folder)) {
                files.exclude(folder.relativize(output) + "/**");
            }
            trees.put(tree.getDir(), files.matching(tree.getPatterns()).matching(set.getJava().getFilter()));
        }
        return trees;
    }

    static String encoding(Project project, SourceSet set) {
        Task compile = project.getTasks().findByName(set.getCompileJavaTaskName());
        return compile instanceof JavaCompile ? ((JavaCompile) compile).getOptions().getEncoding() : null;
    }

    static File buildFolder(Project project) {
        return project.getLayout().getBuildDirectory().get().getAsFile();
    }
}
