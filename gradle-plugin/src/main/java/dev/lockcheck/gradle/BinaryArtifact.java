package dev.lockcheck.gradle;

import dev.lockcheck.core.LockcheckException;
import dev.lockcheck.core.Release;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.artifacts.ConfigurationContainer;
import org.gradle.api.artifacts.Dependency;

/** Fetches the binary from the build's repositories. */
final class BinaryArtifact {
    private BinaryArtifact() {}

    /** The repositories of plugins come first: the one that had the plugin is the likeliest to have its binary. */
    static File resolve(Project project) {
        List<ConfigurationContainer> places = new ArrayList<>();
        for (Project holder = project; holder != null; holder = holder.getParent()) {
            if (!holder.getBuildscript().getRepositories().isEmpty()) {
                places.add(holder.getBuildscript().getConfigurations());
            }
        }
        places.add(project.getConfigurations());

        List<String> problems = new ArrayList<>();
        for (ConfigurationContainer place : places) {
            Dependency binary = project.getDependencies().create(Release.coordinates());
            try {
                return place.detachedConfiguration(binary).getSingleFile();
            } catch (GradleException failure) {
                problems.add((failure.getCause() == null ? failure : failure.getCause()).getMessage());
            }
        }
        throw new LockcheckException(problems.get(0));
    }
}
