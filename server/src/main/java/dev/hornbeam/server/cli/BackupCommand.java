package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.table.FileProblems;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Write one consistent copy of all tables and rules to a file, also while serving.")
final class BackupCommand extends Subcommand {
    @CommandLine.Parameters(paramLabel = "FILE")
    Path file = Path.of("");

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    /** An earlier backup of that name stays until the new one is whole and on the disk. */
    @Override
    protected int run(Terminal terminal) throws IOException {
        Path partial = file.resolveSibling(file.getFileName() + ".partial");
        try (Backend backend = open()) {
            try (FileOutputStream out = new FileOutputStream(partial.toFile())) {
                backend.backup(out);
                out.getFD().sync();
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException failure) {
            throw FileProblems.unwritable(file, failure);
        } finally {
            Files.deleteIfExists(partial);
        }
        terminal.print("backed up to " + file + ", " + Files.size(file) + " bytes\n");
        return 0;
    }

    private Backend open() {
        if (!database.isRemote()) {
            database.existingFolder();
        }
        return database.open(false, Limits.standard());
    }
}
