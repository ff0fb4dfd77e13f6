package dev.hornbeam.server.cli;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.command.output.TableOutput;
import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.resolution.Guardedness;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Check that every loop of a Horn program is guarded by a function symbol.")
final class GuardCommand extends Subcommand {
    @Mixin
    ProverOptions program = new ProverOptions();

    @Override
    protected int run(Terminal terminal) throws IOException {
        Guardedness.Loop loop = Guardedness.check(program.load(terminal), program.maxSteps, program.budget())
                .orElse(null);
        for (int check = 1; check <= (loop == null ? 3 : loop.check() - 1); check++) {
            terminal.print("GC" + check + " passes\n");
        }
        if (loop == null) {
            terminal.print("the program is guarded\n");
            return 0;
        }
        terminal.print("GC" + loop.check() + " fails at clause " + loop.clause() + ", with this unguarded loop:\n  "
                + loop.atoms().stream().map(TableOutput::printable).collect(joining("\n  -> "))
                + "\nhelp: let some function symbol occur less often in the last atom than in the first\n");
        return Invocation.BAD_INPUT;
    }
}
