package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.table.Input;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Fill a database from a backup, after checking all of it.")
final class RestoreCommand extends Subcommand {
    @CommandLine.Parameters(paramLabel = "FILE")
    Path file = Path.of("");

    @Option(names = "--replace", description = "Allow a database that is not empty. All that it holds is lost.")
    boolean replace;

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Override
    protected int run(Terminal terminal) throws IOException {
        try (Input backup = SourceFiles.open(file, terminal);
                Backend backend = database.open(true, Limits.standard())) {
            terminal.print("restored " + backend.restore(backup, replace) + "\n");
        }
        return 0;
    }
}
