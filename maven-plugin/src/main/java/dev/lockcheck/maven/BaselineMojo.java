package dev.lockcheck.maven;

import dev.lockcheck.core.Lockcheck;
import java.util.Collection;
import java.util.Collections;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;

/** Accepts today's findings in lockcheck.baseline, for every module, whichever are selected. */
@Mojo(name = "baseline", aggregator = true, threadSafe = true)
public final class BaselineMojo extends LockcheckMojo {
    /** Also accept each field that is not proved safe, as a strict check needs. */
    @Parameter(property = "lockcheck.strict", defaultValue = "false")
    private boolean strict;

    /** Accept nothing new; only drop the findings that are gone. */
    @Parameter(property = "lockcheck.prune", defaultValue = "false")
    private boolean prune;

    @Override
    Collection<MavenProject> reportedModules() {
        return Collections.emptyList();
    }

    @Override
    void run(Lockcheck lockcheck) {
        lockcheck.baseline(strict, prune);
    }
}
