package dev.lockcheck.gradle;

import java.util.concurrent.Callable;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.provider.Provider;
import org.gradle.language.base.plugins.LifecycleBasePlugin;

/** Adds the block and the tasks. Only API that Gradle 4.4 and Gradle 9 both have may be called. */
public class LockcheckPlugin implements Plugin<Project> {
    static final String BLOCK = "lockcheck";
    static final String CHECK = "lockCheck";
    static final String BASELINE = "lockBaseline";
    static final String INFER = "lockInfer";

    @Override
    public void apply(Project project) {
        project.getPluginManager().apply(LifecycleBasePlugin.class);
        project.getExtensions().create(BLOCK, LockcheckExtension.class);
        Planner planner = new Planner(project);
        Provider<Plan> plan = project.provider(planner::plan);

        LockCheck check =
                create(project, CHECK, LockCheck.class, plan, "Fails on new data races and drifted annotations.");
        check.writeTo(project.provider(() -> new Settings(project).sarifFile()));
        project.getTasks().getByName(LifecycleBasePlugin.CHECK_TASK_NAME).dependsOn(check);
        LockBaseline baseline =
                create(project, BASELINE, LockBaseline.class, plan, "Accepts today's findings in lockcheck.baseline.");
        LockInfer infer = create(project, INFER, LockInfer.class, plan, "Shows which lock guards each field.");

        // Gradle calls these while it builds the task graph. Every script has run by then and no task
        // has, so that is when the plan reads the other projects.
        baseline.dependsOn((Callable<?>) planner::baselineDelegate);
        infer.mustRunAfter((Callable<?>) () -> planner.writers());
        baseline.mustRunAfter((Callable<?>) () -> planner.writers(INFER));
        check.mustRunAfter((Callable<?>) () -> planner.writers(INFER, BASELINE));
    }

    private static <T extends LockcheckTask> T create(
            Project project, String name, Class<T> type, Provider<Plan> plan, String description) {
        T task = project.getTasks().create(name, type);
        task.setGroup(LifecycleBasePlugin.VERIFICATION_GROUP);
        task.setDescription(description);
        task.follow(plan);
        return task;
    }
}
