package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.OutputFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.store.Check;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Read all of a database and say what is damaged, or copy what is whole to a new folder.")
final class CheckCommand extends Subcommand {
    @Option(
            names = "--salvage",
            paramLabel = "DIR",
            description = "Copy what is whole to this new folder, and name what is not.")
    @Nullable
    Path salvage;

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Mixin
    OutputFiles outputs = new OutputFiles();

    @Override
    protected int run(Terminal terminal) throws IOException {
        if (database.isRemote()) {
            throw new UsageException("check reads a database's folder; stop its server, and give --db the folder");
        }
        Path folder = database.existingFolder();
        if (salvage != null) {
            outputs.requireOutsideDatabases(salvage);
        }
        Check check = salvage == null ? Check.of(folder) : Check.salvage(folder, salvage);
        for (String problem : check.problems()) {
            terminal.print(problem + "\n");
        }
        terminal.print((salvage == null ? "whole: " : "copied to " + salvage + ": ") + check.whole() + "\n");
        if (salvage == null && !check.problems().isEmpty()) {
            terminal.out().flush();
            throw FileFaults.damaged(folder.toString(), "not all of its file is as it was written", null);
        }
        return 0;
    }
}
