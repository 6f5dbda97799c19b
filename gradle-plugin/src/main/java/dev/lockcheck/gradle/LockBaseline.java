package dev.lockcheck.gradle;

import org.gradle.api.tasks.TaskAction;
import org.gradle.api.tasks.UntrackedTask;

/** Accepts today's findings, in every project of the build. */
@UntrackedTask(because = "The baseline belongs to the sources, and is no build output")
public class LockBaseline extends LockcheckTask {
    @TaskAction
    public void baseline() {
        if (plan().writesBaseline) {
            lockcheck().baseline(plan().strictBaseline, plan().prune);
        }
    }
}
