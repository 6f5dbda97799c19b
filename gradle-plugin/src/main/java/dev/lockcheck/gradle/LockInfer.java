package dev.lockcheck.gradle;

import org.gradle.api.tasks.TaskAction;
import org.gradle.api.tasks.UntrackedTask;

/** Lists each field's guard, or writes the guards into the sources. */
@UntrackedTask(because = "It prints, or edits sources")
public class LockInfer extends LockcheckTask {
    @TaskAction
    public void infer() {
        lockcheck().infer(plan().diff, plan().write);
    }
}
