import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Has javac attribute a source tree, and carries on past errors such as a missing dependency. */
final class Javac {
    private static final int ERRORS_SHOWN = 3;

    private Javac() {}

    static List<Use> resolve(Path root, List<Path> sources, String classpath) throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(diagnostics, null, StandardCharsets.UTF_8)) {
            JavacTask task = (JavacTask) compiler.getTask(
                    null, files, diagnostics, options(root, classpath), null, files.getJavaFileObjectsFromPaths(sources));
            Iterable<? extends CompilationUnitTree> units = task.parse();
            task.analyze();
            reportErrors(diagnostics);
            UseScanner scanner = new UseScanner(Trees.instance(task));
            for (CompilationUnitTree unit : units) {
                Path path = root.relativize(files.asPath(unit.getSourceFile()));
                scanner.add(path.toString().replace('\\', '/'), unit);
            }
            return scanner.uses();
        }
    }

    private static List<String> options(Path root, String classpath) {
        List<String> options = new ArrayList<>(List.of(
                "-proc:none", "-nowarn", "-implicit:none", "-XDshould-stop.ifError=FLOW",
                "-Xmaxerrs", Integer.toString(Integer.MAX_VALUE)));
        if (!classpath.isEmpty()) {
            options.addAll(List.of("--class-path", classpath));
        }
        // The sources of a JDK module must stand in for the compiled one, or their packages clash.
        String folder = String.valueOf(root.getFileName());
        if (Files.exists(root.resolve("module-info.java")) && ModuleFinder.ofSystem().find(folder).isPresent()) {
            options.addAll(List.of("--patch-module", folder + "=" + root));
        }
        return options;
    }

    private static void reportErrors(DiagnosticCollector<JavaFileObject> diagnostics) {
        List<Diagnostic<? extends JavaFileObject>> errors = diagnostics.getDiagnostics().stream()
                .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
                .toList();
        if (!errors.isEmpty()) {
            errors.stream().limit(ERRORS_SHOWN).forEach(System.err::println);
            System.err.printf("javac found %d errors; uses that it could not resolve are left out."
                    + " If a dependency is missing, set CLASSPATH.%n", errors.size());
        }
    }
}
