import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import org.gradle.api.internal.StartParameterInternal;
import org.gradle.api.logging.configuration.ConsoleOutput;
import org.gradle.cli.CommandLineParser;
import org.gradle.initialization.DefaultBuildCancellationToken;
import org.gradle.initialization.DefaultBuildRequestContext;
import org.gradle.initialization.DefaultBuildRequestMetaData;
import org.gradle.initialization.NoOpBuildEventConsumer;
import org.gradle.initialization.layout.BuildLayoutFactory;
import org.gradle.internal.buildprocess.BuildProcessState;
import org.gradle.internal.classpath.ClassPath;
import org.gradle.internal.instrumentation.agent.AgentStatus;
import org.gradle.internal.logging.LoggingManagerInternal;
import org.gradle.internal.logging.services.LoggingServiceRegistry;
import org.gradle.internal.nativeintegration.services.NativeServices;
import org.gradle.launcher.cli.converter.BuildLayoutConverter;
import org.gradle.launcher.cli.converter.InitialPropertiesConverter;
import org.gradle.launcher.cli.converter.LayoutToPropertiesConverter;
import org.gradle.launcher.cli.converter.StartParameterConverter;
import org.gradle.launcher.exec.BuildExecutor;
import org.gradle.launcher.exec.DefaultBuildActionParameters;
import org.gradle.tooling.internal.provider.action.ExecuteBuildAction;

/**
 * Runs builds on the engine inside Gradle's API jar, which has the configuration cache and task
 * validation, but no command-line entry and no Kotlin DSL. Like a daemon, it stays warm between builds.
 *
 * <p>Each line of input is a folder and Gradle's arguments, parted by tabs. A build's output ends with a
 * line that holds a NUL and its exit status.
 */
public final class Gradle8 {
    private Gradle8() {}

    /** @param arguments Gradle's user home */
    public static void main(String[] arguments) throws IOException {
        PrintStream output = System.out;
        var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        NativeServices.initializeOnClient(new File(arguments[0]), NativeServices.NativeServicesMode.DISABLED);
        var logging = LoggingServiceRegistry.newCommandLineProcessLogging();
        try (var process = new BuildProcessState(
                true, AgentStatus.disabled(), ClassPath.EMPTY, logging, NativeServices.getInstance())) {
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                String[] words = line.split("\t");
                StartParameterInternal start = parse(new File(words[0]), Arrays.copyOfRange(words, 1, words.length));
                var manager = logging.newInstance(LoggingManagerInternal.class);
                manager.setLevelInternal(start.getLogLevel());
                manager.attachProcessConsole(ConsoleOutput.Plain);
                manager.start();
                boolean failed = build(process.getServices().get(BuildExecutor.class), start);
                manager.stop();
                output.println("\n\0" + (failed ? 1 : 0));
            }
        }
        System.exit(0);
    }

    private static boolean build(BuildExecutor executor, StartParameterInternal start) {
        var parameters = new DefaultBuildActionParameters(
                Map.of(), System.getenv(), start.getCurrentDir(), start.getLogLevel(), false, ClassPath.EMPTY);
        var context = new DefaultBuildRequestContext(
                new DefaultBuildRequestMetaData(System.currentTimeMillis()),
                new DefaultBuildCancellationToken(),
                new NoOpBuildEventConsumer());
        return executor.execute(new ExecuteBuildAction(start), parameters, context).hasFailure();
    }

    private static StartParameterInternal parse(File folder, String[] arguments) {
        var parser = new CommandLineParser();
        var properties = new InitialPropertiesConverter();
        var layouts = new BuildLayoutConverter();
        var starts = new StartParameterConverter();
        properties.configure(parser);
        layouts.configure(parser);
        starts.configure(parser);
        var line = parser.parse(arguments);
        var initial = properties.convert(line);
        var layout = layouts.convert(initial, line, folder);
        var all = new LayoutToPropertiesConverter(new BuildLayoutFactory()).convert(initial, layout);
        return starts.convert(line, layout, all, new StartParameterInternal());
    }
}
