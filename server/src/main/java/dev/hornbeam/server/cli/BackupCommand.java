package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.OutputFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.PrivateFiles;
import dev.hornbeam.storage.store.Backup;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Write one consistent copy of all tables and rules to a file, also while serving.")
final class BackupCommand extends Subcommand {
    @CommandLine.Parameters(paramLabel = "FILE")
    Path file = Path.of("");

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Mixin
    OutputFiles outputs = new OutputFiles();

    @Override
    protected int run(Terminal terminal) throws IOException {
        Path target = outputs.require(file, "a backup", Backup::isOne);
        if (OutputFiles.isStream(target)) {
            throw new UsageException(file + " is a device or a pipe; name a file for the backup");
        }
        // An earlier backup of that name stays until the new one is whole and on the disk.
        Path partial = target.resolveSibling(target.getFileName() + "." + UUID.randomUUID() + ".partial");
        try (Backend backend = open()) {
            try (FileOutputStream out =
                    new FileOutputStream(PrivateFiles.createFile(partial).toFile())) {
                backend.backup(out);
                out.getFD().sync();
            }
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException failure) {
            throw FileProblems.unwritable(file, failure);
        } finally {
            partial.toFile().delete();
        }
        terminal.print("backed up to " + file + ", " + Files.size(target) + " bytes\n");
        return 0;
    }

    private Backend open() {
        if (!database.isRemote()) {
            database.existingFolder();
        }
        return database.open(false, Limits.standard());
    }
}
