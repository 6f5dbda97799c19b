package dev.lockcheck.core;

import java.io.File;

/** A source folder of any module of the build. All are analysed, so that a race across modules is seen. */
public final class SourceFolder {
    final File folder;
    final Iterable<File> files;
    final String encoding;
    final boolean reported;

    /**
     * @param files those that the build compiles; not listed until they are needed
     * @param encoding a Java charset name, or null if the build sets none
     * @param reported whether this run answers for the findings here
     */
    public SourceFolder(File folder, Iterable<File> files, String encoding, boolean reported) {
        this.folder = folder;
        this.files = files;
        this.encoding = encoding;
        this.reported = reported;
    }
}
