package dev.lockcheck.maven;

import dev.lockcheck.core.Lockcheck;
import java.util.Collection;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;

/** Shows which lock guards each field of the selected modules. */
@Mojo(name = "infer", aggregator = true, threadSafe = true)
public final class InferMojo extends LockcheckMojo {
    /** Print the annotations as a patch. */
    @Parameter(property = "lockcheck.diff", defaultValue = "false")
    private boolean diff;

    /** Write the annotations into the sources. */
    @Parameter(property = "lockcheck.write", defaultValue = "false")
    private boolean write;

    @Override
    Collection<MavenProject> reportedModules() {
        return session.getProjects();
    }

    @Override
    void run(Lockcheck lockcheck) {
        lockcheck.infer(diff, write);
    }
}
