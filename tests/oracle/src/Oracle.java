import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * Measures how often lockcheck resolves a use of a project's member to the member that javac does.
 * Exits with 1 if they agree on less than 99%, and with 2 if there was no comparison.
 */
public final class Oracle {
    private static final String USAGE = "usage: Oracle [-v] SOURCES LOCKCHECK_DUMP CACHE_FOLDER [CLASSPATH]";
    private static final int REQUIRED_PERCENT = 99;

    private Oracle() {}

    public static void main(String[] args) throws NoSuchAlgorithmException {
        List<String> operands = new ArrayList<>(List.of(args));
        boolean verbose = operands.remove("-v");
        if (operands.size() < 3 || operands.size() > 4) {
            System.err.println(USAGE);
            System.exit(2);
        }
        try {
            Path root = Path.of(operands.get(0)).toRealPath();
            List<Use> lockcheck = Use.read(Path.of(operands.get(1)));
            List<Use> javac = javacUses(root, operands.size() == 4 ? operands.get(3) : "", Path.of(operands.get(2)));
            Comparison comparison = new Comparison(root, javac, lockcheck);
            if (verbose) {
                comparison.printMisses(System.out);
            }
            comparison.printTable(System.out);
            if (!comparison.agreesOnAtLeast(REQUIRED_PERCENT)) {
                System.err.println("oracle: less than " + REQUIRED_PERCENT + "% of the uses resolve as in javac");
                System.exit(1);
            }
        } catch (IOException e) {
            System.err.println("oracle: " + e);
            System.exit(2);
        }
    }

    /** javac's answers. They take far longer than lockcheck's, so they are kept for the next run. */
    private static List<Use> javacUses(Path root, String classpath, Path cache)
            throws IOException, NoSuchAlgorithmException {
        List<Path> sources = sources(root);
        Path saved = cache.resolve(digest(root, sources, classpath) + ".tsv");
        if (Files.exists(saved)) {
            return Use.read(saved);
        }
        List<Use> uses = sources.isEmpty() ? List.of() : Javac.resolve(root, sources, classpath);
        if (uses.isEmpty()) {
            throw new IOException("javac found no use of a member under " + root);
        }
        Path partial = Files.createTempFile(Files.createDirectories(cache), "javac", ".partial");
        Use.write(partial, uses);
        Files.move(partial, saved, StandardCopyOption.ATOMIC_MOVE);
        return uses;
    }

    private static List<Path> sources(Path root) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            return files.filter(file -> file.toString().endsWith(".java") && Files.isRegularFile(file))
                    .filter(file -> !file.endsWith("module-info.java"))
                    .sorted()
                    .toList();
        }
    }

    private static String digest(Path root, List<Path> sources, String classpath)
            throws IOException, NoSuchAlgorithmException {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        digest.update(Runtime.version().toString().getBytes(StandardCharsets.UTF_8));
        for (String entry : classpath.split(File.pathSeparator)) {
            digest.update((entry + "\0" + new File(entry).lastModified()).getBytes(StandardCharsets.UTF_8));
        }
        for (Path source : sources) {
            digest.update(("\0" + root.relativize(source) + "\0").getBytes(StandardCharsets.UTF_8));
            digest.update(Files.readAllBytes(source));
        }
        return HexFormat.of().formatHex(digest.digest(), 0, 12);
    }
}
