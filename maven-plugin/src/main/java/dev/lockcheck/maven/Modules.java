package dev.lockcheck.maven;

import dev.lockcheck.core.LockcheckException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.building.ModelBuildingRequest;
import org.apache.maven.plugin.logging.Log;
import org.apache.maven.project.DefaultProjectBuildingRequest;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectBuilder;
import org.apache.maven.project.ProjectBuildingException;
import org.apache.maven.project.ProjectBuildingRequest;
import org.eclipse.aether.SessionData;

/**
 * Finds every module of the build, even when Maven was started in one of them. Otherwise findings would
 * depend on the folder, and a baseline made there would forget the rest.
 */
final class Modules {
    private static final String KEY = Modules.class.getName();

    private final MavenSession session;
    private final ProjectBuilder builder;
    private final Log log;

    Modules(MavenSession session, ProjectBuilder builder, Log log) {
        this.session = session;
        this.builder = builder;
        this.log = log;
    }

    /** The outermost comes first. */
    List<MavenProject> all() {
        SessionData cache = session.getRepositorySession().getData();
        if (cache.get(KEY) == null) {
            cache.set(KEY, null, find());
        }
        List<MavenProject> modules = new ArrayList<>();
        Collections.addAll(modules, (MavenProject[]) cache.get(KEY));
        return modules;
    }

    private MavenProject[] find() {
        // Unlike getProjects(), this has the modules that -pl left out.
        List<MavenProject> reactor = outermostFirst(session.getAllProjects());
        for (File pom : possibleAggregators(reactor.get(0))) {
            List<MavenProject> loaded = load(pom);
            if (loaded.stream().anyMatch(module -> hasSamePom(module, reactor.get(0)))) {
                // Within a build, projects are equal by their coordinates. The reactor's own are the ones to keep.
                loaded.replaceAll(module -> reactor.contains(module) ? reactor.get(reactor.indexOf(module)) : module);
                Set<MavenProject> modules = new LinkedHashSet<>(loaded);
                modules.addAll(reactor);
                return modules.toArray(new MavenProject[0]);
            }
        }
        return reactor.toArray(new MavenProject[0]);
    }

    /** Outermost first: the POMs of enclosing folders and of parents on disk, and with -N the project's own. */
    private List<File> possibleAggregators(MavenProject top) {
        List<File> poms = new ArrayList<>();
        if (!session.getRequest().isRecursive() && !top.getModules().isEmpty()) {
            poms.add(top.getFile());
        }
        for (MavenProject parent = top.getParent(); parent != null; parent = parent.getParent()) {
            if (parent.getFile() != null && !parent.getModules().isEmpty()) {
                poms.add(parent.getFile());
            }
        }
        for (File folder = top.getBasedir(); folder.getParentFile() != null && !new File(folder, ".git").exists(); ) {
            folder = folder.getParentFile();
            poms.add(new File(folder, "pom.xml"));
        }
        poms.removeIf(pom -> !pom.isFile());
        Collections.reverse(poms);
        return new ArrayList<>(new LinkedHashSet<>(poms));
    }

    private List<MavenProject> load(File pom) {
        ProjectBuildingRequest request = new DefaultProjectBuildingRequest(session.getProjectBuildingRequest());
        request.setProject(null);
        request.setResolveDependencies(false);
        request.setValidationLevel(ModelBuildingRequest.VALIDATION_LEVEL_MINIMAL);
        List<MavenProject> modules = new ArrayList<>();
        try {
            builder.build(Collections.singletonList(pom), true, request).forEach(each -> modules.add(each.getProject()));
        } catch (ProjectBuildingException failure) {
            // It may have nothing to do with this build.
            log.warn("lockcheck does not see the modules of " + pom + ": " + failure.getMessage());
        }
        return outermostFirst(modules);
    }

    private static boolean hasSamePom(MavenProject one, MavenProject other) {
        try {
            return Files.isSameFile(one.getFile().toPath(), other.getFile().toPath());
        } catch (IOException error) {
            throw new LockcheckException("lockcheck cannot read a POM: " + error, error);
        }
    }

    private static List<MavenProject> outermostFirst(List<MavenProject> modules) {
        List<MavenProject> sorted = new ArrayList<>(modules);
        sorted.sort(Comparator.comparingInt(module -> -aggregatedBy(module).size()));
        return sorted;
    }

    /** A module's modules, and theirs. */
    static List<MavenProject> aggregatedBy(MavenProject module) {
        return module.getCollectedProjects() == null ? Collections.emptyList() : module.getCollectedProjects();
    }
}
